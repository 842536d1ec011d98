#include "core/advice/doubts.h"

#include <map>

namespace i3p3::advice {
namespace {

// Each try assesses the whole trial again. These limit the tries, and the patients in all of them.
constexpr int kMostTries = 500;
constexpr int kMostPatientsTried = 100000;

constexpr Bearing kNoBearing{false, false, false};

Bearing& operator|=(Bearing& bearing, const Bearing& more) {
  bearing.advice = bearing.advice || more.advice;
  bearing.mtd = bearing.mtd || more.mtd;
  bearing.recommendation = bearing.recommendation || more.recommendation;
  return bearing;
}

std::vector<int> statuses_of(const std::vector<Arm>& arms) {
  std::vector<int> values;
  for (const Arm& arm : arms) {
    values.insert(values.end(), {arm.dose, static_cast<int>(arm.state.status)});
  }
  return values;
}

std::vector<int> next_step_of(const Advice& advice) {
  const auto excluded = std::count(advice.doses.begin(), advice.doses.end(), DoseStatus::kExcluded);
  std::vector<int> values{static_cast<int>(advice.action), advice.dose,
                          advice.places > 0 ? advice.replay.cohorts().back().dose : kNoDose,
                          advice.backfill_dose, static_cast<int>(excluded)};
  values.insert(values.end(), advice.mtds.begin(), advice.mtds.end());
  if (advice.action != Action::kWait) return values;
  for (const Future& future : advice.futures.cases) {
    const Sequel sequel = sequel_of(future.state, advice.arms.closed);
    values.insert(values.end(), {static_cast<int>(sequel.action), sequel.dose, sequel.mtd});
  }
  return values;
}

Bearing difference(const Answers& today, const Answers& other) {
  const bool mtd = today.mtd != other.mtd;
  const bool escalation = today.expanding ? mtd : today.escalation != other.escalation;
  return {escalation || today.arms != other.arms, mtd,
          today.recommendation != other.recommendation};
}

// Puts the expansion's patients last again.
void put_in_parts(Record& record) {
  std::stable_partition(record.begin(), record.end(),
                        [](const Patient& patient) { return !patient.expansion; });
  for (std::size_t row = 0; row < record.size(); ++row) record[row].row = static_cast<int>(row);
}

}  // namespace

Answers answers_of(const Arms& arms) {
  const Recommendation& recommendation = arms.recommendation;
  Answers answers;
  answers.arms = statuses_of(arms.monitored);
  answers.recommendation = {static_cast<int>(recommendation.status), recommendation.dose};
  return answers;
}

Answers answers_of(const Advice& advice) {
  const auto departs = [](Verdict verdict) {
    return verdict != Verdict::kFollowed && verdict != Verdict::kUncertain;
  };
  const bool ended = advice.action == Action::kStop;
  Answers answers = answers_of(advice.arms);
  answers.escalation = next_step_of(advice);
  answers.mtd = advice.selection.mtd;
  answers.expanding = ended && advice.arms.of_expansion;
  answers.departs = (advice.arms.of_expansion && !ended) ||
                    std::any_of(advice.verdicts.begin(), advice.verdicts.end(), departs);
  answers.reads_responses = advice.arm_stage->expansion().reads_escalation();
  answers.current_dose = current_dose(advice.replay.patients());
  return answers;
}

DoubtScale::DoubtScale(const Record& record, double as_of, Answers today, Assess assess)
    : record_(record),
      as_of_(as_of),
      today_(std::move(today)),
      assess_(std::move(assess)),
      tries_left_(std::min(kMostTries, kMostPatientsTried / static_cast<int>(record.size() + 1))) {}

template <class Edit>
Bearing DoubtScale::bearing_with(const std::vector<int>& rows, Edit edit) {
  if (rows.empty()) return kNoBearing;
  if (tries_left_ == 0) return {};
  --tries_left_;
  Record other = record_;
  for (const int row : rows) edit(other.at(row));
  put_in_parts(other);
  try {
    return difference(today_, assess_(other));
  } catch (const BadRecord&) {
    return {};
  }
}

Bearing DoubtScale::bearing_with_dlts(const std::vector<int>& rows) {
  return bearing_with(rows, [&](Patient& patient) {
    if (patient.longer(patient.dlt_day, as_of_)) patient.dlt_day = kUnknown;
    patient.dlt = Answer::kYes;
    patient.evaluable = patient.dlt_counts_if_late = true;
    patient.left_day = kUnknown;
  });
}

Bearing DoubtScale::bearing_of(const Doubt& doubt) {
  if (doubt.needs_departure && !today_.departs) return kNoBearing;
  const auto leave = [](Patient& patient) {
    patient.evaluable = false;
    patient.left_day = patient.start;
  };
  const auto change_response = [](Patient& patient) {
    patient.response = patient.response == Answer::kYes ? Answer::kNo : Answer::kYes;
  };
  Bearing bearing = kNoBearing;
  switch (doubt.change) {
    case Change::kAny:
      return {};
    case Change::kDlt:
      return bearing_with_dlts(doubt.rows);
    case Change::kLeaving:
      return bearing_with(doubt.rows, leave);
    case Change::kPending:
      return bearing_with(doubt.rows, [](Patient& patient) { patient.dlt = Answer::kNotKnown; });
    case Change::kDecisive:
      for (const int row : doubt.rows) {
        bearing |= bearing_with_dlts({row});
        bearing |= bearing_with({row}, leave);
        if (record_[row].expansion || today_.reads_responses)
          bearing |= bearing_with({row}, change_response);
      }
      break;
    case Change::kResponse:
      for (const Answer answer : {Answer::kYes, Answer::kNo}) {
        bearing |= bearing_with(doubt.rows, [&](Patient& patient) { patient.response = answer; });
      }
      break;
    case Change::kNoResponse:
      return bearing_with(doubt.rows, [](Patient& patient) { patient.response = Answer::kNo; });
    case Change::kBackfill:
      return bearing_with(doubt.rows, [](Patient& patient) { patient.backfill = true; });
    case Change::kOtherPart:
      return bearing_with(doubt.rows, [](Patient& patient) {
        patient.expansion = !patient.expansion;
        patient.backfill = false;
      });
  }
  return bearing;
}

void DoubtScale::weigh(std::vector<Remark>& remarks) {
  for (Remark& remark : remarks) remark.bearing = bearing_of(remark.doubt);
}

std::vector<Bearing> DoubtScale::weigh(const std::vector<Doubt>& doubts) {
  std::vector<Bearing> bearings;
  // By whether it is an arm, and by dose.
  std::map<std::pair<bool, int>, std::vector<std::size_t>> groups;
  for (const Doubt& doubt : doubts) {
    if (doubt.change == Change::kDecisive && !doubt.rows.empty()) {
      const Patient& patient = record_.at(doubt.rows.front());
      if (patient.expansion || patient.backfill || patient.dose == today_.current_dose) {
        groups[{patient.expansion, patient.dose}].push_back(bearings.size());
      }
    }
    bearings.push_back(bearing_of(doubt));
  }
  for (const auto& [place, members] : groups) {
    if (members.size() < 2) continue;
    std::vector<int> rows;
    for (const std::size_t member : members) rows.push_back(doubts[member].rows.front());
    const Bearing together = bearing_with_dlts(rows);
    for (const std::size_t member : members) bearings[member] |= together;
  }
  return bearings;
}

}  // namespace i3p3::advice
