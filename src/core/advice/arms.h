// What follows the MTD in a real trial: the arms of its expansion, and the recommended dose.
#pragma once

#include <memory>

#include "core/advice/leaders.h"
#include "core/advice/remark.h"
#include "core/expansion/recommendation.h"

namespace i3p3::advice {

// Who counts for each outcome. Every count of patients in any result goes by these three.

inline Observation outcome_of(Answer answer) {
  if (answer == Answer::kNotKnown) return Observation::kPending;
  return answer == Answer::kYes ? Observation::kYes : Observation::kNo;
}

inline Observation dlt_of(const Patient& patient) {
  return patient.evaluable ? outcome_of(patient.dlt) : Observation::kNotCounted;
}

// An event that was seen counts, even in a patient who is not evaluable for DLT.
inline Observation event_of(const Patient& patient) {
  const bool counts = patient.evaluable || patient.event == Answer::kYes;
  return counts ? outcome_of(patient.event) : Observation::kNotCounted;
}

// A known response always counts. An unknown one is awaited from those who count for the others,
// and from anyone until the window has passed.
inline Observation response_of(const Patient& patient) {
  const bool counts = patient.response != Answer::kNotKnown || patient.in_window ||
                      event_of(patient) != Observation::kNotCounted;
  return counts ? outcome_of(patient.response) : Observation::kNotCounted;
}

// The same for what `rules` monitor.
inline Observation monitored_of(const Patient& patient, const Expansion& rules) {
  return rules.monitors_dlt ? dlt_of(patient) : event_of(patient);
}

// Gives no response to those who have left without an assessment, if the rules say so. As for any
// response, that holds from the end of the window.
void count_failures(const Expansion& rules, Record& patients);

// Of the escalation's and the backfill's patients at one dose.
Evidence evidence_at(int dose, const Record& patients, const Expansion& rules);

// Rules that an amendment has replaced, and the expansion patients who may have come under them.
struct EarlierRules {
  const Expansion* rules;
  Record patients;
  int amended_from;  // the cohort
};

// All that the arms read of the protocol and the escalation. An expansion that is used without a
// design has only its `rules`.
struct ArmContext {
  const Expansion* rules;
  bool planned = true;  // if not, the design has no expansion, and `rules` serve only for a choice
  std::vector<EarlierRules> earlier{};
  std::vector<int> planned_doses{};
  bool removed = false;  // by an amendment, so that no arm takes another patient

  bool has_escalation = false;
  bool ended = false;
  bool without_mtd = false;       // it has ended with none, whatever is pending
  int mtd = kNoDose;              // on the data so far
  int excluded_from = kMaxDoses;  // whatever is pending
  int doubted_from = kMaxDoses;
  double target = kUnknown;
  int mtd_min_n = 1;
};

// What the caller knows beside the patients.
struct Request {
  double as_of = kUnknown;   // the day up to which the record is complete
  bool rewind = false;       // the record is from a later day, less the patients dosed since
  bool from_counts = false;  // its rows were counts, which give neither order nor pairs of outcomes
  DoseSet candidates = DoseSet().set();  // for the recommended dose
  bool arms_ordered = true;              // each arm's order is known, even where the dates are not
  bool backfill_given = true;            // the data say of everyone if they are backfill
  bool expansion_given = true;           // and if they are in the expansion
  std::shared_ptr<const Leaders> leaders = std::make_shared<const Leaders>();
};

struct Arms {
  bool planned = true;  // these two as in ArmContext
  bool without_mtd = false;

  // Those that the design's expansion monitors, from the lowest dose up.
  std::vector<Arm> monitored;
  int toxic_from = kMaxDoses;
  DoseSet closed;  // the doses that they have closed, for toxicity or futility

  // Those that the choice is among: the same, or else every dose on its totals.
  std::vector<Arm> compared;
  bool of_expansion = false;  // are its patients those marked as the expansion's?
  bool pooled = false;        // does the choice add the escalation's to them?
  Recommendation recommendation;
};

// `patients` has the whole trial, as known today, after count_failures().
Arms judge_arms(const ArmContext& context, const Record& patients, const Request& request,
                Remarks remarks);

// The parts of judge_arms() that are in arm_remarks.cpp. `patients` are those who are compared.
void add_arm_remarks(const ArmContext& context, const Arms& arms, const Record& patients,
                     const Request& request, Remarks remarks);
void add_choice_remarks(const ArmContext& context, const Arms& arms, const Request& request,
                        Remarks remarks);

}  // namespace i3p3::advice
