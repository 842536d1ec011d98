#include "core/advice/arms.h"

#include <set>

namespace i3p3::advice {
namespace {

// The doses that the patients had. Until these show that the committee chose others, the planned
// doses are arms too.
std::vector<int> arm_doses(const Record& patients, const std::vector<int>& planned) {
  std::set<int> given;
  for (const Patient& patient : patients) given.insert(patient.dose);
  if (std::includes(planned.begin(), planned.end(), given.begin(), given.end())) return planned;
  return {given.begin(), given.end()};
}

Arm arm_at(int dose, const Record& patients, const Expansion& rules) {
  Arm arm;
  arm.dose = dose;
  for (const Patient& patient : patients) {
    if (patient.dose != dose) continue;
    arm.dlts.add(dlt_of(patient));
    arm.events.add(monitored_of(patient, rules));
    arm.responses.add(response_of(patient));
  }
  return arm;
}

// Judges one set of patients by the design's looks or, if not `monitored`, on their totals.
class ArmJudge {
 public:
  ArmJudge(const ArmContext& context, const Request& request, bool monitored)
      : context_(context), request_(request), monitored_(monitored) {}

  // Before link_arms().
  Arm arm_alone(int dose, const Record& patients, Remarks remarks) const {
    Arm arm = arm_at(dose, patients, *context_.rules);
    arm.safety = safety_of(dose);
    arm.state = own_state(arm);
    if (monitored_) keep_closed(arm, remarks);
    if (context_.removed && arm.state.status == ArmStatus::kOpen) {
      arm.state.status = ArmStatus::kComplete;
    }
    return arm;
  }

  std::vector<Arm> arms_of(const Record& patients, Remarks remarks) const {
    std::vector<Arm> arms;
    const std::vector<int> none;
    for (const int dose : arm_doses(patients, monitored_ ? context_.planned_doses : none)) {
      arms.push_back(arm_alone(dose, patients, remarks));
    }
    link_arms(arms);
    return arms;
  }

  // Only a dose at which someone counts can be chosen. `everyone` has those who may be pooled.
  Recommendation choose(const std::vector<Arm>& arms, const Record& everyone,
                        const DoseSet& candidates) const {
    const Expansion& rules = *context_.rules;
    ChoiceLimits limits;
    limits.asked.reset();
    std::vector<ArmSummary> summaries;
    for (const Arm& arm : arms) {
      Evidence evidence = pools() ? evidence_at(arm.dose, everyone, rules) : Evidence{};
      for (int i = 0; i < arm.dosed(); ++i) {
        evidence.add(rules.choice, arm.events.each()[i], arm.responses.each()[i]);
      }
      summaries.push_back({arm.dose, arm.state.status, arm.safety, arm.totals(), evidence});
      limits.asked[arm.dose] = candidates[arm.dose] && arm.responses.total().n > 0;
    }
    limits.fewest = monitored_ ? rules.fewest_in_arm() : std::max(rules.min_n, context_.mtd_min_n);
    limits.paired = !(request_.from_counts && rules.choice.by_utility() && rules.arms() > 1);
    Recommendation recommendation = recommend(rules, summaries, limits);
    const auto may_yet_pass = [&](const Arm& arm) {
      return candidates[arm.dose] && arm.state.status < ArmStatus::kComplete;
    };
    if (recommendation.dose == kNoDose && std::any_of(arms.begin(), arms.end(), may_yet_pass)) {
      recommendation.status = Recommendation::Status::kUndetermined;
    }
    return recommendation;
  }

  bool pools() const { return monitored_ && context_.rules->pool; }

 private:
  DoseSafety safety_of(int dose) const {
    if (context_.without_mtd || dose >= context_.excluded_from) return DoseSafety::kRuledOut;
    return dose >= context_.doubted_from ? DoseSafety::kInDoubt : DoseSafety::kClear;
  }

  ArmState own_state(const Arm& arm) const {
    const Bounds& bounds = context_.rules->bounds;
    if (!monitored_) return look_at_totals(bounds, arm.totals());
    return request_.from_counts ? latest_looks(bounds, arm) : all_looks(bounds, arm);
  }

  // An amendment does not open an arm that the rules before it had closed.
  void keep_closed(Arm& arm, Remarks remarks) const {
    for (const EarlierRules& earlier : context_.earlier) {
      const Arm then = arm_at(arm.dose, earlier.patients, *earlier.rules);
      const Bounds& bounds = earlier.rules->bounds;
      const ArmState state =
          request_.from_counts ? latest_looks(bounds, then) : planned_looks(bounds, then);
      if (is_closed(state.status) && state.status > arm.state.status) {
        arm.state = state;
        remarks.add_at("closed_before_amendment", arm.dose).cohort = earlier.amended_from;
      }
      // An amendment has no date, so patients beyond the earlier size may have come under it.
      const ArmState overrun = all_looks(bounds, then);
      if (!request_.from_counts && is_closed(overrun.status) && !is_closed(arm.state.status)) {
        remarks.add_at("overrun_before_amendment", arm.dose, overrun.look.n).counts = {
            bounds.arm_size()};
      }
    }
  }

  const ArmContext& context_;
  const Request& request_;
  bool monitored_;
};

using Outcome = Observation (*)(const Patient&);

// Of the orders that the dates allow, the one in which `outcome` is seen soonest, or latest.
Record in_extreme_order(Record patients, Outcome outcome, bool soonest) {
  constexpr double kEnd = std::numeric_limits<double>::infinity();
  const auto place = [&](const Patient& one) {
    const Observation seen = outcome(one);
    const int rank = seen == Observation::kYes ? -1 : static_cast<int>(seen == Observation::kNo);
    const int turn = soonest ? rank : -rank;
    return std::make_pair(one.dated() ? one.start : turn < 0 ? -kEnd : kEnd, turn);
  };
  std::stable_sort(patients.begin(), patients.end(), [&](const Patient& one, const Patient& other) {
    return place(one) < place(other);
  });
  return patients;
}

// The patients of an arm who have no date, or share theirs. With no dates at all, the rows are
// meant to give the order, so there are none.
std::vector<int> unordered_rows(const Record& patients, int dose) {
  std::multiset<double> days;
  for (const Patient& one : patients) {
    if (one.dose == dose && one.dated()) days.insert(one.start);
  }
  return rows_where(patients, [&](const Patient& one) {
    return one.dose == dose && (one.dated() ? days.count(one.start) > 1 : !days.empty());
  });
}

// A look counts an arm's first patients, so the orders to try are those that put an outcome first
// or last.
void caution_order(const ArmContext& context, const Record& patients, int dose, Remarks remarks) {
  std::vector<int> rows = unordered_rows(patients, dose);
  if (rows.empty()) return;
  const Request by_patient;
  std::vector<Remark> unsaid;
  const auto status = [&](const ArmContext& rules, const Record& order) {
    const ArmJudge judge(rules, by_patient, true);
    return judge.arm_alone(dose, order, {unsaid, Topic::kArms}).state.status;
  };
  const ArmStatus as_listed = status(context, patients);
  for (const Outcome outcome : {dlt_of, event_of, response_of}) {
    for (const bool soonest : {true, false}) {
      ArmContext other = context;
      for (EarlierRules& earlier : other.earlier) {
        earlier.patients = in_extreme_order(std::move(earlier.patients), outcome, soonest);
      }
      if (status(other, in_extreme_order(patients, outcome, soonest)) == as_listed) continue;
      remarks.add_at("arm_order_unknown", dose).rows = std::move(rows);
      return;
    }
  }
}

void find_closed(Arms& arms) {
  for (const Arm& arm : arms.monitored) {
    if (arm.state.status == ArmStatus::kFutile) arms.closed.set(arm.dose);
    if (arm.state.status == ArmStatus::kToxic)
      arms.toxic_from = std::min(arms.toxic_from, arm.dose);
  }
  arms.closed |= DoseSet().set() << arms.toxic_from;
}

// The patients whom the arms are made of.
Record compared_of(const Record& everyone) {
  Record marked;
  std::copy_if(everyone.begin(), everyone.end(), std::back_inserter(marked),
               [](const Patient& patient) { return patient.expansion; });
  return marked.empty() ? everyone : marked;
}

// Says what the choice would be if the missing responses were failures.
void caution_missing_responses(const ArmJudge& judge, const Arms& arms, Record everyone,
                               const DoseSet& candidates, Remarks remarks) {
  const auto is_missing = [&](const Patient& one) {
    return (one.expansion || !arms.of_expansion || judge.pools()) &&
           response_of(one) == Observation::kPending;
  };
  Remark missing{"responses_missing", Topic::kRecommendation};
  for (const Arm& arm : arms.compared) {
    const auto rows = rows_where(
        everyone, [&](const Patient& one) { return one.dose == arm.dose && is_missing(one); });
    if (!candidates[arm.dose] || rows.empty()) continue;
    missing.doses.push_back(arm.dose);
    missing.counts.push_back(static_cast<int>(rows.size()));
  }
  if (missing.doses.empty()) return;
  // Within the window, a response is only awaited. After it, leaving it out is our guess.
  missing.doubt.change = Change::kNoResponse;
  if (arms.recommendation.status != Recommendation::Status::kUndetermined) {
    missing.doubt.rows =
        rows_where(everyone, [&](const Patient& one) { return is_missing(one) && !one.in_window; });
    for (Patient& patient : everyone) {
      if (is_missing(patient)) patient.response = Answer::kNo;
    }
    std::vector<Remark> unused;
    const std::vector<Arm> other = judge.arms_of(compared_of(everyone), {unused, Topic::kArms});
    missing.other_dose = judge.choose(other, everyone, candidates).dose;
  }
  remarks.add(missing.code) = missing;
}

// A utility needs both outcomes, and an escalation's log may not have the monitored event.
void caution_unscored(const Arms& arms, const Record& everyone, const Expansion& rules,
                      Remarks remarks) {
  DoseSet compared;
  for (const Arm& arm : arms.compared) compared.set(arm.dose);
  remarks.add_for("pooled_without_event", everyone, rows_where(everyone, [&](const Patient& one) {
                    return !one.expansion && compared[one.dose] && is_known(response_of(one)) &&
                           monitored_of(one, rules) == Observation::kPending;
                  }));
}

}  // namespace

void count_failures(const Expansion& rules, Record& patients) {
  for (Patient& patient : patients) {
    const bool has_left = patient.no_assessment || !patient.evaluable;
    if (rules.counts_failures && has_left && patient.response == Answer::kNotKnown &&
        !patient.in_window) {
      patient.response = Answer::kNo;
      patient.assumed_failure = true;
    }
  }
}

Evidence evidence_at(int dose, const Record& patients, const Expansion& rules) {
  Evidence evidence;
  for (const Patient& one : patients) {
    if (one.expansion || one.dose != dose) continue;
    evidence.add(rules.choice, monitored_of(one, rules), response_of(one));
  }
  return evidence;
}

Arms judge_arms(const ArmContext& context, const Record& patients, const Request& request,
                Remarks remarks) {
  const Record compared = compared_of(patients);
  const Record none;
  const Record& marked = compared.empty() || compared.front().expansion ? compared : none;
  const Remarks on_arms = remarks.about(Topic::kArms);
  const Remarks on_choice = remarks.about(Topic::kRecommendation);
  Arms arms;
  arms.planned = context.planned;
  arms.without_mtd = context.without_mtd;
  if (context.planned) arms.monitored = ArmJudge(context, request, true).arms_of(marked, on_arms);
  find_closed(arms);
  for (const Arm& arm : arms.monitored) {
    if (request.arms_ordered || request.from_counts) break;
    caution_order(context, marked, arm.dose, on_arms);
  }

  arms.of_expansion = !marked.empty();
  const bool monitored = context.planned && arms.of_expansion;
  // A toxicity bound of no events closes its doses before the expansion has a patient.
  ArmContext limits = context;
  if (!monitored) limits.excluded_from = std::min(context.excluded_from, arms.toxic_from);
  const ArmJudge judge(limits, request, monitored);
  arms.compared = monitored ? arms.monitored : judge.arms_of(compared, on_choice);
  arms.recommendation = judge.choose(arms.compared, patients, request.candidates);
  arms.pooled = judge.pools();

  if (!arms.of_expansion) on_choice.add("not_randomised");
  if (context.mtd != kNoDose && arms.recommendation.dose > context.mtd) {
    const DoseSet tolerated = request.candidates & ~(DoseSet().set() << (context.mtd + 1));
    on_choice.add_at("recommended_above_mtd", context.mtd).other_dose =
        judge.choose(arms.compared, patients, tolerated).dose;
  }
  add_arm_remarks(context, arms, compared, request, monitored ? on_arms : on_choice);
  add_choice_remarks(context, arms, request, on_choice);
  if (arms.pooled && context.rules->choice.by_utility()) {
    caution_unscored(arms, patients, *context.rules, on_choice);
  }
  if (context.rules->uses_responses) {
    caution_missing_responses(judge, arms, patients, request.candidates, on_choice);
    const auto assumed =
        rows_where(patients, [](const Patient& one) { return one.assumed_failure; });
    on_arms.add_for("failures_assumed", patients, assumed);
    on_choice.add_for("failures_assumed", patients, assumed);
  }
  return arms;
}

}  // namespace i3p3::advice
