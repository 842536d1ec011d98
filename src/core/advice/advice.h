// The one assessment of a real trial: what to do next, its MTD, its arms and the recommended dose;
// why; and what to be careful of.
#pragma once

#include <functional>

#include "core/advice/arms.h"
#include "core/advice/futures.h"
#include "core/advice/selection.h"

namespace i3p3::advice {

// Each dose has its own status. Code that reads it must not take the doses that cannot be given to
// be one run at the top.
enum class DoseStatus : std::uint8_t {
  kOpen,
  kProvisional,  // excluded unless a pending outcome changes it
  kExcluded,
  kNotYetAdded,
  kClosed,       // by the expansion
  kNotCleared,   // needs a level that another part has not cleared
  kNeverCleared  // and now cannot
};

// Whether a cohort was treated as the design advised before it, or how it departed from that.
enum class Verdict : std::uint8_t {
  kFollowed,
  kUncertain,  // it departs by what is known now, but the data do not say what was known then
  kHigher,
  kLower,
  kTooSoon,  // while the design called for a wait
  kInGap,    // before a gap of the staggering had passed
  kAfterStop,
  kExcludedDose,
  kOtherSize
};

// Why the design's step went as it did. Its doses are the stage's own.
struct Reason {
  enum class Basis : std::uint8_t {
    kStart,
    kReplace,  // a titration patient who is not evaluable
    kTitrating,
    kTitrationPassed,
    kTitrationEndedByDlt,
    kTitrationEndedByModerate,
    kTitrationEndedAtTop,
    kExcluded,         // by `counts` at `dose`
    kExcludedEarlier,  // `dose`; by `counts`, if the dates show them
    kClosed,           // `dose`, by the `counts` of its finished patients
    kRule,             // the design's rule on the finished patients
    kWeighed           // its rule for pending patients
  };
  // Why the rule did not get the dose that it `wanted`.
  enum class Limit : std::uint8_t { kNone, kTooFew, kLowest, kHighest, kExcluded, kClosed };

  Basis basis = Basis::kStart;
  Limit limit = Limit::kNone;
  int wanted = kNoDose;
  bool at_top = false;  // was it held back by a dose that can never be allowed?
  int dose = kNoDose;
  Counts counts{};
  bool new_exclusion = false;  // is the exclusion part of this decision?
  bool by_lowest_rule = false;
  bool model_goes_lower = false;  // than the exclusion requires
  Counts pooled{};                // from the backfilled dose in conflict up to the current one
  Decision pooled_decision = Decision::kStay;
  double imputed = kUnknown;  // TITE-BOIN's estimate
};

// What staggering asks of the patients who are offered a place.
struct Gap {
  double left = 0;            // whole days until the next may be dosed. If there are any:
  double days = 0;            // the whole gap
  int after = -1;             // the row of the patient whom it follows
  std::vector<double> later;  // the gap after each of the offered patients but the last
};

struct Advice {
  Replay replay;
  Futures futures;
  Decided decided;    // the design's step today; while waiting, as if the trial had gone on
  State selecting;    // the trial on which an MTD would be selected today
  Record patients{};  // all of them, as known today

  Action action = Action::kTreat;
  Decision move = Decision::kStay;
  int dose = kNoDose;
  std::vector<int> sizes{};
  std::vector<DoseStatus> doses{};
  std::vector<int> mtds{};  // on a stop, each that the pending outcomes leave possible

  int places = 0;                // that the latest cohort needs filled; these come first
  int most_places = 0;           // that it may take, if its size is drawn at random
  bool replaces = false;         // the next cohort stands in for one with nobody evaluable
  int backfill_dose = kNoDose;   // for a patient who arrives when no cohort is open
  int backfill_today = kNoDose;  // the same, until the next cohort has begun
  Gap gap{};

  std::vector<int> awaited{};           // the rows of the patients whom a wait is for
  double resume_in = kUnknown;          // days until it could end, if no DLT came
  std::vector<int> weighed{};           // the pending patients whose follow-up the rule reads
  std::vector<int> no_followup{};       // those of them without which there can be no advice
  std::vector<double> probabilities{};  // of E, S and D, if the design predicts them
  std::vector<Estimate> estimates{};    // a model's, if it weighs pending patients

  Clearance clearance{};  // for the parts that follow; neither a gap nor the expansion changes it
  Reason reason{};
  std::vector<Verdict> verdicts{};  // for each cohort
  Selection selection{};
  const Stage* arm_stage = nullptr;  // whose rules the arms are judged by
  Arms arms{};
  std::vector<Remark> remarks{};

  const State& state() const { return decided.state; }
  // kMaxDoses if no dose has that status.
  int lowest_with(DoseStatus status) const {
    const auto found = std::find(doses.begin(), doses.end(), status);
    return found == doses.end() ? kMaxDoses : static_cast<int>(found - doses.begin());
  }
  // Does the next cohort wait for outcomes?
  bool awaits() const { return !awaited.empty(); }
  // Could a leading part still change which doses the MTD is chosen among?
  bool awaits_leaders() const { return !replay.limit().final && !state().trial.has_no_dose(); }
  // The MTD of an escalation that has ended, unless it awaits pending outcomes or a leading part.
  int final_mtd() const { return mtds.size() == 1 && !awaits_leaders() ? mtds.front() : kNoDose; }
};

// Throws BadRecord.
Advice advise(const Protocol& protocol, const Record& record, const Request& request);

// What a part has cleared, by its advice of `today` and on each of the `days`. poll() is called
// between them.
ClearanceHistory history_of(const Advice& today, const Record& record, const Request& request,
                            const std::vector<double>& days, const std::function<void()>& poll);

// The parts of advise() that have files of their own.
Reason reason_of(const Advice& advice);
Clearance clearance_of(const Advice& advice);
std::vector<Verdict> review_conduct(const Replay& replay, const Record& recorded, Remarks remarks);
Gap gap_of(const Advice& advice, Remarks remarks);
void review_gaps(const Replay& replay, std::vector<Verdict>& verdicts, Remarks remarks);
void review_limits(const Advice& advice, const Leaders& leaders, std::vector<Verdict>& verdicts,
                   Remarks remarks);
void add_data_remarks(const Advice& advice, const Record& recorded, const Request& request,
                      Remarks remarks);
void add_advice_remarks(const Advice& advice, const Request& request, int doubted_dose,
                        Remarks remarks);
std::vector<int> planned_arms(const Advice& advice, const Expansion& rules, bool rewind,
                              Remarks remarks);
void add_expansion(Advice& advice, const Record& recorded, const Request& request);

// The patients of a later log whose outcome may or may not have been known on the advice's day.
std::vector<int> undated_outcomes(const Advice& advice, const Record& recorded);

// The doses that the expansion had closed when a cohort began.
struct Closure {
  DoseSet doses;
  bool dated = true;  // false if that goes by responses or events, which have no dates
};
Closure closure_before(const Replay& replay, const Record& recorded, int cohort);

// Has a pending patient's window passed?
inline bool is_overdue(const Patient& patient, double as_of) {
  const double days = std::fmax(patient.followup, patient.days_since_dose(as_of));
  return patient.pending() && days >= patient.window - patient.slack();
}

}  // namespace i3p3::advice
