// What was known of a trial at each earlier moment. A patient whose outcome had been settled by
// then is only a part of running totals, so a replay takes time in proportion to its patients.
#pragma once

#include "core/advice/record.h"
#include "core/trial/link.h"

namespace i3p3::advice {

// The patients who had been dosed at one moment, as they were known then.
struct Snapshot {
  int settled = 0;  // the rows before this one are in History's totals, unless pending today
  Record patients;  // all others, in order. The latest cohort with anyone evaluable is among them
  Limit limit{};
};

class History {
 public:
  struct DoseTotals {
    Counts main{};
    Counts backfill{};
    bool response = false;
  };

  // `today` is the record on the day of the advice.
  History(const Record& today, int doses);

  // Over the rows before `settled`.
  const DoseTotals& totals(int settled, int dose) const { return totals_[settled * doses_ + dose]; }
  int moderate(int settled) const { return moderate_[settled]; }

  const std::vector<int>& pending_rows() const { return pending_; }

  // The trial when the patient of `row` had the first dose; today's if `row` is past the end. Since
  // the history was made, `today` may have gained cohort numbers, pending outcomes and rows.
  Snapshot before(const Record& today, int row) const;

 private:
  int settled_rows(const Record& today, int row, double day) const;

  int doses_;
  std::vector<DoseTotals> totals_;
  std::vector<int> moderate_;
  std::vector<int> pending_;
  std::vector<int> last_finished_;  // the latest finished main patient before each row, or -1
  std::vector<double> settled_by_;  // the day by which each row and all before it were settled
  std::vector<double> first_from_;  // the first day of dosing in each row and all after it
};

}  // namespace i3p3::advice
