// What a committee should be told of the arms, and of the choice among them.
#include "core/advice/arms.h"
#include "core/trial/binomial.h"

namespace i3p3::advice {
namespace {

// DLTs that no bound acts on draw a caution above this probability of a rate over the target.
constexpr double kUnmonitoredCutoff = 0.95;

// One remark on the arms for which `count` is above 0, with those counts.
template <class Count>
void add_for_arms(Remarks remarks, const char* code, const std::vector<Arm>& arms, Count count,
                  int n = 0) {
  Remark* remark = nullptr;
  for (const Arm& arm : arms) {
    if (count(arm) <= 0) continue;
    if (remark == nullptr) remark = &remarks.add(code);
    remark->n = n;
    remark->doses.push_back(arm.dose);
    remark->counts.push_back(count(arm));
  }
}

// Where the expansion's doses are not what the escalation gives.
void caution_doses(const ArmContext& context, const std::vector<Arm>& arms, Remarks remarks) {
  add_for_arms(remarks, "arm_at_excluded_dose", arms,
               [&](const Arm& arm) { return arm.dose >= context.excluded_from ? arm.dosed() : 0; });
  const int excluded_from = std::min(context.excluded_from, context.doubted_from);
  if (context.ended && context.mtd != kNoDose) {
    add_for_arms(remarks, "arm_above_mtd", arms, [&](const Arm& arm) {
      return arm.dose > context.mtd && arm.dose < excluded_from ? arm.dosed() : 0;
    });
  }
  if (context.without_mtd) remarks.add("expansion_without_mtd");
}

// DLTs do not close an arm that monitors another event, or has no bound. They must not pass unseen.
void caution_unmonitored(const ArmContext& context, const std::vector<Arm>& arms, Remarks remarks) {
  const Expansion& rules = *context.rules;
  const auto none_known = [](const Arm& arm) { return arm.events.total().known() == 0; };
  // Until a patient has finished without a DLT, the event may simply be pending.
  const auto has_finished = [](const Arm& arm) {
    return arm.dlts.total().known() > arm.dlts.total().seen;
  };
  if (!rules.monitors_dlt && std::all_of(arms.begin(), arms.end(), none_known) &&
      std::any_of(arms.begin(), arms.end(), has_finished)) {
    remarks.add("event_not_recorded");
  }
  if (!context.has_escalation) return;
  for (const Arm& arm : arms) {
    if (rules.monitors_dlt && rules.bounds.limits_toxicity_after(arm.size())) continue;
    const OutcomeCount& dlts = arm.dlts.total();
    const double risk = 1 - beta_below(make_counts(dlts.known(), dlts.seen), context.target);
    if (dlts.seen > 0 && above(risk, kUnmonitoredCutoff) && !is_closed(arm.state.status)) {
      remarks.add_at("dlts_not_monitored", arm.dose, dlts.known(), dlts.seen).value =
          kUnmonitoredCutoff;
    }
  }
}

void review_looks(const ArmContext& context, const std::vector<Arm>& arms, bool from_counts,
                  Remarks remarks) {
  const Bounds& bounds = context.rules->bounds;
  bool passed_a_look = false;
  for (const Arm& arm : arms) {
    const ArmState& state = arm.state;
    const bool met_bound = state.status == ArmStatus::kToxic || state.status == ArmStatus::kFutile;
    if (met_bound && arm.size() > state.look.n) {
      remarks.add_at("arm_past_bound", arm.dose, state.look.n).counts = {arm.size() - state.look.n};
    }
    // Looks can be far apart, and an arm can be in trouble well before the next.
    const OutcomeCount& events = arm.events.total();
    if (state.status == ArmStatus::kOpen && events.seen > 1 &&
        look_at_totals(bounds, arm.totals()).status == ArmStatus::kToxic) {
      remarks.add_at("arm_toxic_before_look", arm.dose, events.known(), events.seen);
    }
    if (arm.size() > bounds.arm_size()) {
      remarks.add_at("arm_too_large", arm.dose, arm.size()).counts = {bounds.arm_size()};
    }
    passed_a_look = passed_a_look || arm.size() > bounds.looks().front().n;
  }
  if (from_counts && passed_a_look && (bounds.limits_toxicity() || bounds.limits_futility())) {
    remarks.add("looks_not_checked");
  }
}

void note_plan(const ArmContext& context, const std::vector<Arm>& arms, Remarks remarks) {
  const std::vector<int>& planned = context.planned_doses;
  const auto same = [](int dose, const Arm& arm) { return dose == arm.dose; };
  if (!planned.empty() &&
      !std::equal(planned.begin(), planned.end(), arms.begin(), arms.end(), same)) {
    // Arms that opened under earlier rules cannot depart from today's.
    Remark& remark =
        context.earlier.empty() ? remarks.add("other_arms") : remarks.add("arms_before_amendment");
    remark.doses = planned;
    for (const Arm& arm : arms) remark.counts.push_back(arm.dose + 1);
  }
  if (context.removed) remarks.add("expansion_removed");
  if (context.has_escalation && !context.ended) remarks.add("expansion_before_end");
}

// The choice takes the data as final, although a planned arm may be short of patients or have none.
void review_sizes(const ArmContext& context, const Arms& arms, const Request& request,
                  Remarks remarks) {
  if (!arms.of_expansion) {
    if (context.has_escalation && arms.recommendation.dose != kNoDose) {
      remarks.add("expansion_not_begun");
    }
    return;
  }
  Remark short_arms{"arms_not_full", Topic::kRecommendation};
  short_arms.n = context.rules->bounds.arm_size();
  for (const Arm& arm : arms.compared) {
    if (request.candidates[arm.dose] && !is_closed(arm.state.status) && arm.size() < short_arms.n) {
      short_arms.doses.push_back(arm.dose);
      short_arms.counts.push_back(arm.size());
    }
  }
  if (!short_arms.doses.empty()) remarks.add(short_arms.code) = short_arms;
}

void note_barrier(const Arm& arm, const Candidate& candidate, Remarks remarks) {
  const OutcomeCount& events = arm.events.total();
  const OutcomeCount& responses = arm.responses.total();
  switch (candidate.barrier) {
    case Barrier::kToxicTotals:
      remarks.add_at("toxic_on_totals", arm.dose, events.known(), events.seen);
      break;
    case Barrier::kAboveToxicTotals:
      remarks.add_at("above_toxic_on_totals", arm.dose);
      break;
    case Barrier::kFutileTotals:
      remarks.add_at("futile_on_totals", arm.dose, responses.known(), responses.seen);
      break;
    case Barrier::kInDoubt:
      remarks.add_at("candidate_in_doubt", arm.dose);
      break;
    default:
      break;
  }
}

}  // namespace

void add_arm_remarks(const ArmContext& context, const Arms& arms, const Record& patients,
                     const Request& request, Remarks remarks) {
  const Expansion& rules = *context.rules;
  if (arms.of_expansion) caution_doses(context, arms.compared, remarks);
  if (arms.of_expansion && context.planned) {
    review_looks(context, arms.compared, request.from_counts, remarks);
    note_plan(context, arms.compared, remarks);
  }
  caution_unmonitored(context, arms.compared, remarks);
  const std::vector<int> uncounted = rows_where(patients, [](const Patient& patient) {
    return patient.expansion && !patient.evaluable && patient.dlt == Answer::kYes;
  });
  if (!uncounted.empty()) {
    Remark& remark = remarks.add("arm_dlts_left_out");
    remark.n = static_cast<int>(uncounted.size());
    remark.rows = uncounted;
    remark.doubt = {Change::kDlt, uncounted};
  }
  if (request.rewind && !patients.empty()) {
    if (rules.uses_responses) remarks.add("responses_undated");
    if (!rules.monitors_dlt) remarks.add("events_undated");
  }
}

void add_choice_remarks(const ArmContext& context, const Arms& arms, const Request& request,
                        Remarks remarks) {
  const Recommendation& recommendation = arms.recommendation;
  std::vector<Arm> asked;
  DoseSet too_few;
  for (std::size_t i = 0; i < arms.compared.size(); ++i) {
    const Arm& arm = arms.compared[i];
    const Candidate& candidate = recommendation.candidates[i];
    if (candidate.barrier != Barrier::kNotAsked) asked.push_back(arm);
    too_few[arm.dose] = candidate.barrier == Barrier::kTooFew;
    note_barrier(arm, candidate, remarks);
  }
  add_for_arms(
      remarks, "too_few_to_recommend", asked,
      [&](const Arm& arm) { return static_cast<int>(too_few[arm.dose]); }, recommendation.fewest);
  if (context.has_escalation && context.mtd == kNoDose && recommendation.dose != kNoDose) {
    remarks.add("recommended_without_mtd");
  }
  if (context.planned) review_sizes(context, arms, request, remarks);
  add_for_arms(remarks, "events_missing", asked,
               [](const Arm& arm) { return arm.events.total().pending; });
}

}  // namespace i3p3::advice
