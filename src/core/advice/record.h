// The patients of a real trial, and what was known of them on a given day. Times are in days, and
// NaN where the data do not give them.
#pragma once

#include <cmath>
#include <limits>
#include <vector>

#include "core/trial/trial.h"

namespace i3p3::advice {

inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

enum class Answer : std::uint8_t { kNo, kYes, kNotKnown };

struct Patient {
  int row = 0;     // in the record, once the replay has numbered it
  int dose = 0;    // counted among all the protocol's doses
  int label = 0;   // the data's own number for the cohort; 0 if they name no cohorts
  int cohort = 0;  // from 1, once the replay has numbered it; 0 outside the main cohorts
  Answer dlt = Answer::kNotKnown;
  Answer response = Answer::kNotKnown;
  Answer moderate = Answer::kNotKnown;
  Answer event = Answer::kNotKnown;  // what an expansion monitors, if that is not the DLT
  bool evaluable = true;
  bool expansion = false;
  bool backfill = false;
  bool ends_titration = false;      // a cohort of no patients came next
  bool late_dlt = false;            // had a DLT after the window, which is reported and not counted
  bool counts_late_dlt = true;      // by the protocol
  bool dlt_counts_if_late = false;  // whatever the protocol says, to see what that would change
  bool no_assessment = false;       // the data say that no response will be assessed
  bool assumed_failure = false;     // the expansion's rules make that, or leaving, no response
  bool in_window = false;           // the window had not passed on the day
  // In the expansion: how many of the escalation's patients the data put first.
  int listed_after = 0;
  double start = kUnknown;
  double dlt_day = kUnknown;
  double left_day = kUnknown;
  double followup = kUnknown;
  double window = kUnknown;  // as the protocol stood at this patient's cohort

  bool pending() const { return evaluable && dlt == Answer::kNotKnown; }
  bool has_dlt() const { return evaluable && dlt == Answer::kYes; }
  // Does the patient count towards `n_max`?
  bool main() const { return evaluable && !backfill; }
  bool dated() const { return !std::isnan(start); }
  bool has_window() const { return !std::isnan(window); }

  // Two moments this close are the same.
  double slack() const;
  // Is the first duration the longer? False if either is unknown.
  bool longer(double days, double than) const { return days > than + slack(); }
  double days_since_dose(double day) const { return day < start ? 0 : day - start; }
  // For a patient who is not evaluable; unknown unless the patient left within the window.
  double days_until_leaving() const;
  bool dlt_after_window() const { return longer(dlt_day - start, window); }
};

// The escalation's patients in treatment order, and then the expansion's.
using Record = std::vector<Patient>;

// The patient as known on `day`, which may be unknown. What came later is pending, with the
// follow-up that it had by then. With no window, an outcome of no DLT or no event is final.
Patient known_on(Patient patient, double day);

// The dose of the latest evaluable patient of a main cohort, or kNoDose.
int current_dose(const Record& record);

// The number of that patient's cohort, or 0.
int latest_cohort(const Record& record);

// The rows of the patients for whom `holds` is true.
template <class Holds>
std::vector<int> rows_where(const Record& record, Holds holds) {
  std::vector<int> rows;
  for (const Patient& patient : record) {
    if (holds(patient)) rows.push_back(patient.row);
  }
  return rows;
}

inline std::vector<int> pending_rows(const Record& record) {
  return rows_where(record, [](const Patient& patient) { return patient.pending(); });
}

}  // namespace i3p3::advice
