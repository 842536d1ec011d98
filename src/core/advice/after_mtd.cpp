// Where the escalation and the expansion meet: what the arms read of the escalation, and the doses
// that the escalation may no longer offer.
#include <set>

#include "core/advice/advice.h"

namespace i3p3::advice {
namespace {

// The expansion's patients who may have been dosed before `cohort` began, as `stage` reads them.
// Without dates, those are all of them if the escalation had ended by then.
Record dosed_before_cohort(const Replay& replay, const Record& recorded, int cohort,
                           const Stage& stage) {
  const bool has_begun = cohort <= replay.count();
  const Patient* first =
      has_begun ? &replay.patients()[replay.cohorts()[cohort - 1].first_row] : nullptr;
  const bool had_ended = has_begun && !replay.unamended_after(cohort - 1).trial.running();
  const auto came_before = [&](const Patient& patient) {
    if (first == nullptr) return true;
    if (patient.dated() && first->dated()) return patient.start <= first->start;
    return had_ended || patient.listed_after <= first->row;
  };
  Record patients;
  for (const Patient& patient : recorded) {
    if (patient.expansion && came_before(patient)) {
      patients.push_back(stage.known_on(patient, replay.as_of()));
    }
  }
  return patients;
}

// Sets the stage whose rules hold: today's, unless an amendment removed an expansion that had
// begun.
std::vector<EarlierRules> find_rules(Advice& advice, const Record& recorded) {
  const Stage* today = advice.arm_stage = advice.state().stage;
  std::vector<EarlierRules> earlier;
  if (recorded.empty() || !recorded.back().expansion) return earlier;
  for (const Stage* stage = advice.replay.protocol().stages().data(); stage != today; ++stage) {
    if (!stage->plans_expansion()) continue;
    const int amended_from = (stage + 1)->from_cohort();
    Record patients = dosed_before_cohort(advice.replay, recorded, amended_from, *stage);
    if (patients.empty()) continue;
    count_failures(stage->expansion(), patients);
    earlier.push_back({&stage->expansion(), std::move(patients), amended_from});
    if (!today->plans_expansion()) advice.arm_stage = stage;
  }
  return earlier;
}

ArmContext context_of(Advice& advice, const Record& recorded, bool rewind) {
  std::vector<EarlierRules> earlier = find_rules(advice, recorded);
  const Stage& stage = *advice.state().stage;
  ArmContext context{&advice.arm_stage->expansion(), advice.arm_stage->plans_expansion(),
                     std::move(earlier)};
  count_failures(*context.rules, advice.patients);
  // Patients who fill the last cohort could change the MTD, so no arm opens before them.
  const bool has_begun = !recorded.empty() && recorded.back().expansion;
  if (advice.final_mtd() != kNoDose && (advice.places == 0 || has_begun)) {
    context.planned_doses =
        planned_arms(advice, *context.rules, rewind, {advice.remarks, Topic::kArms});
  }
  context.removed = advice.arm_stage != &stage;
  context.has_escalation = true;
  context.ended = advice.action == Action::kStop;
  context.without_mtd =
      !advice.awaits_leaders() && advice.mtds == std::vector{kNoDose} && advice.places == 0;
  context.mtd = advice.selection.mtd;
  context.excluded_from = std::min(advice.lowest_with(DoseStatus::kExcluded),
                                   advice.lowest_with(DoseStatus::kNeverCleared));
  context.doubted_from = std::min(advice.lowest_with(DoseStatus::kProvisional),
                                  advice.lowest_with(DoseStatus::kNotCleared));
  if (advice.awaits_leaders() && has_begun) context.doubted_from = 0;
  context.target = stage.design().target().rate;
  context.mtd_min_n = stage.design().mtd_min_n();
  return context;
}

// A dose below the first one, or one that an amendment added, can be an arm.
void note_untried_arms(const Advice& advice, Remarks remarks) {
  for (const Arm& arm : advice.arms.monitored) {
    const auto had_it = [&](const Patient& one) { return one.dose == arm.dose; };
    if (arm.state.status == ArmStatus::kOpen &&
        std::none_of(advice.patients.begin(), advice.patients.end(), had_it)) {
      remarks.add_at("arm_untried", arm.dose);
    }
  }
}

// The escalation does not count the expansion's patients, so it can name a dose that they closed.
// No rule says which dose to give in its place, so none is advised.
void withhold_closed_doses(Advice& advice, Remarks remarks) {
  const DoseSet& closed = advice.arms.closed;
  std::set<int> withheld;
  const auto withholds = [&](int dose) {
    if (dose == kNoDose || !closed[dose]) return false;
    withheld.insert(dose);
    return true;
  };
  if (withholds(advice.dose)) {
    advice.action = Action::kHold;
    advice.dose = kNoDose;
    advice.sizes.clear();
    advice.replaces = false;
  }
  if (advice.most_places > 0 && withholds(advice.replay.cohorts().back().dose)) {
    advice.places = advice.most_places = 0;
  }
  if (withholds(advice.backfill_dose)) advice.backfill_dose = kNoDose;
  if (withholds(advice.backfill_today)) advice.backfill_today = kNoDose;
  for (const int dose : withheld) {
    remarks.add_at(dose >= advice.arms.toxic_from ? "toxic_dose_withheld" : "futile_dose_withheld",
                   dose);
  }
  for (std::size_t dose = 0; dose < advice.doses.size(); ++dose) {
    DoseStatus& status = advice.doses[dose];
    if (closed[dose] && status == DoseStatus::kOpen) status = DoseStatus::kClosed;
  }
}

// For the results that show the escalation alone.
void caution_left_out(const Advice& advice, Remarks remarks) {
  const int toxic_from = advice.arms.toxic_from;
  if (toxic_from <= advice.selection.mtd)
    remarks.about(Topic::kMtd).add_at("closed_by_expansion", toxic_from);
  if (toxic_from < kMaxDoses)
    remarks.about(Topic::kPaths).add_at("closed_by_expansion", toxic_from);
  if (advice.arms.planned || !advice.arms.of_expansion) return;
  Remark& remark = remarks.about(Topic::kEscalation).add("expansion_unplanned");
  remark.doubt = {Change::kOtherPart,
                  rows_where(advice.patients, [](const Patient& one) { return one.expansion; })};
  for (const int row : remark.doubt.rows) {
    ++remark.n;
    remark.dlt += static_cast<int>(advice.patients[row].dlt == Answer::kYes);
  }
}

}  // namespace

Closure closure_before(const Replay& replay, const Record& recorded, int cohort) {
  const Stage& stage = replay.protocol().stage_of(cohort);
  const Patient& first = replay.patients()[replay.cohorts()[cohort - 1].first_row];
  Record patients;
  for (std::size_t row = replay.patients().size(); row < recorded.size(); ++row) {
    const Patient& patient = recorded[row];
    if (patient.dated() && first.dated() ? patient.start < first.start
                                         : patient.listed_after <= first.row) {
      patients.push_back(stage.known_on(patient, first.dated() ? first.start : replay.as_of()));
    }
  }
  if (patients.empty() || !stage.plans_expansion()) return {};
  count_failures(stage.expansion(), patients);
  std::vector<Remark> unsaid;
  const Arms arms = judge_arms({&stage.expansion()}, patients, {}, {unsaid, Topic::kArms});
  return {arms.closed, stage.expansion().monitors_dlt && first.dose >= arms.toxic_from};
}

void add_expansion(Advice& advice, const Record& recorded, const Request& request) {
  const Remarks remarks(advice.remarks, Topic::kAdvice);
  const ArmContext context = context_of(advice, recorded, request.rewind);
  advice.arms = judge_arms(context, advice.patients, request, remarks);
  note_untried_arms(advice, remarks.about(Topic::kArms));
  withhold_closed_doses(advice, remarks);
  caution_left_out(advice, remarks);
}

}  // namespace i3p3::advice
