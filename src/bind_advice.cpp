// Bindings for a real trial: its advice, and the paths from it. R/advice-core.R prepares the input.
#include <numeric>

#include "bind_link.h"
#include "bind_record.h"
#include "bind_trial.h"
#include "core/advice/doubts.h"
#include "core/advice/paths.h"

using namespace i3p3;
using namespace i3p3::advice;

namespace {

// Each stage is a list of an `engine`, the rule for `pending` outcomes with its `numbers`, and the
// numbers of its `expansion`.
Protocol protocol_of(const Rcpp::List& stages) {
  std::vector<Stage> list;
  for (const Rcpp::List stage : stages) {
    list.emplace_back(engine_of(stage["engine"]).design(), timing_of(stage),
                      expansion_of(stage["expansion"]));
  }
  return Protocol(std::move(list));
}

Rcpp::List cohorts_list(const Advice& advice) {
  constexpr std::array kVerdicts{"followed", "unknown",    "higher",        "lower",     "too_soon",
                                 "too_soon", "after_stop", "excluded_dose", "other_size"};
  const Replay& replay = advice.replay;
  std::vector<int> advised;
  std::vector<bool> waits;
  for (int cohort = 1; cohort <= replay.count(); ++cohort) {
    const State& state = replay.after(cohort);
    waits.push_back(state.result.wait != Wait::kNone);
    advised.push_back(waits.back() ? NA_INTEGER : to_position(state.next_dose()));
  }
  return Fields()
      .add("position", column(replay.cohorts(), [](const Cohort& one) { return one.dose + 1; }))
      .add("advised", advised)
      .add("wait", waits)
      .add("verdict", column(advice.verdicts, [&](Verdict one) { return name_of(one, kVerdicts); }))
      .list();
}

std::string decision_name(Decision move, Action action = Action::kTreat) {
  if (action == Action::kTreat) return name_of(move, std::array{"E", "S", "D", "DU"});
  return action == Action::kStop ? "stop" : "wait";
}

Rcpp::List sequels_list(const std::vector<Sequel>& sequels) {
  const auto decision = [](const Sequel& one) { return decision_name(one.move, one.action); };
  const auto excluded = [](const Sequel& one) {
    return one.excluded_from == kMaxDoses ? NA_INTEGER : one.excluded_from + 1;
  };
  return Fields()
      .add("decision", column(sequels, decision))
      .add("dose", column(sequels, [](const Sequel& one) { return to_position(one.dose); }))
      .add("mtd", column(sequels, [](const Sequel& one) { return to_position(one.mtd); }))
      .add("excluded_from", column(sequels, excluded))
      .list();
}

// NULL while nothing is pending. `dlts` has a row for each case and a column for each group.
Rcpp::RObject futures_list(const Futures& futures, const DoseSet& closed) {
  if (futures.cases.empty()) return {};
  const std::vector<PendingGroup>& groups = futures.groups;
  Rcpp::IntegerMatrix dlts(static_cast<int>(futures.cases.size()), static_cast<int>(groups.size()));
  std::vector<Sequel> sequels;
  for (const Future& future : futures.cases) {
    for (std::size_t group = 0; group < groups.size(); ++group) {
      dlts(sequels.size(), group) = future.dlts[group];
    }
    sequels.push_back(sequel_of(future.state, closed));
  }
  const auto kind = [](const PendingGroup& one) {
    return name_of(one.kind, std::array{"cohort", "earlier", "backfill"});
  };
  const auto size = [](const PendingGroup& one) { return static_cast<int>(one.rows.size()); };
  return Rcpp::RObject(
      Fields()
          .add("kind", column(groups, kind))
          .add("cohort", column(groups, [](const PendingGroup& one) { return one.cohort; }))
          .add("position", column(groups, [](const PendingGroup& one) { return one.dose + 1; }))
          .add("n", column(groups, size))
          .add("dlts", dlts)
          .add("results", sequels_list(sequels))
          .add("complete", futures.complete)
          .list());
}

Rcpp::List reason_list(const Advice& advice) {
  constexpr std::array kBases{"start",
                              "replace",
                              "titrating",
                              "titration_passed",
                              "titration_dlt",
                              "titration_moderate",
                              "titration_top",
                              "excluded",
                              "excluded_earlier",
                              "closed",
                              "rule",
                              "weighed"};
  constexpr std::array kLimits{"none", "too_few", "lowest", "highest", "excluded", "closed"};
  constexpr std::array kWaits{"none",         "cohort",        "last_outcomes", "none_finished",
                              "none_clear",   "too_few",       "unsure",        "risky",
                              "most_pending", "lowest_closed", "model_stop",    "stop_in_doubt",
                              "no_room",      "held"};
  const Reason& reason = advice.reason;
  const State& state = advice.state();
  return Fields()
      .add("basis", name_of(reason.basis, kBases))
      .add("limit", name_of(reason.limit, kLimits))
      .add("wait", name_of(state.result.wait, kWaits))
      .add("dose", to_position(reason.dose))
      .add("n", int{reason.counts.n})
      .add("dlt", int{reason.counts.dlt})
      .add("new_exclusion", reason.new_exclusion)
      .add("by_lowest_rule", reason.by_lowest_rule)
      .add("model_goes_lower", reason.model_goes_lower)
      .add("missing", state.missing)
      .add("moderate", state.moderate)
      .add("own", decision_name(state.result.own))
      .add("closed", to_position(state.result.closed))
      .add("conflict", to_position(state.result.conflict))
      .add("pooled", std::vector<int>{reason.pooled.n, reason.pooled.dlt})
      .add("pooled_decision", decision_name(reason.pooled_decision))
      .add("imputed", reason.imputed)
      .list();
}

// The fields that a design's own explanations read. Its doses are the stage's own.
Rcpp::List step_list(const Advice& advice) {
  const State& state = advice.state();
  const Proposal& proposal = state.result.step.proposal;
  Rcpp::List step = state_of(advice.decided.finished());
  step["proposed"] = proposal.dose + 1;
  step["wanted"] = advice.reason.wanted + 1;
  step["hold"] = name_of(proposal.hold, std::array{"none", "cohort_rate", "too_few", "none_clear"});
  step["treated"] = state.started() ? int{state.trial.at[state.trial.current].n} : 0;
  return step;
}

Rcpp::List selection_list(const Trial& trial, const Selection& selection) {
  Rcpp::List list = state_of(trial);
  list["mtd"] = to_position(selection.mtd);
  list["without_limit"] = to_position(selection.without_limit);
  list["estimates"] = estimate_matrix(selection.estimates);
  return list;
}

Rcpp::List limit_list(const Advice& advice) {
  const Limit& limit = advice.replay.limit();
  const int doses = advice.replay.protocol().doses();
  return Fields()
      .add("allowed", std::min(limit.allowed, doses))
      .add("possible", std::min(limit.possible, doses))
      .add("provisional", advice.awaits_leaders())
      .add("waits", advice.action == Action::kLimit)
      .add("held", to_position(advice.state().stage->dose_of(advice.state().result.held)))
      .add("at_top", advice.reason.at_top)
      .list();
}

Rcpp::List advice_list(const Advice& advice) {
  const State& state = advice.state();
  const auto status = [](DoseStatus one) {
    return name_of(one, std::array{"open", "provisional", "excluded", "not_yet_added", "closed",
                                   "not_cleared", "never_cleared"});
  };
  const Protocol& protocol = advice.replay.protocol();
  return Fields()
      .add("decision", decision_name(advice.move, advice.action))
      .add("held", advice.action == Action::kHold)
      .add("dose", to_position(advice.dose))
      .add("sizes", advice.sizes)
      .add("status", column(advice.doses, status))
      .add("mtds", positions(advice.mtds))
      .add("mtd", to_position(advice.final_mtd()))
      .add("places", advice.places)
      .add("most_places", advice.most_places)
      .add("replaces", advice.replaces)
      .add("backfill_dose", to_position(advice.backfill_dose))
      .add("backfill_today", to_position(advice.backfill_today))
      .add("gap", Fields()
                      .add("days", advice.gap.days)
                      .add("after", to_position(advice.gap.after))
                      .add("later", advice.gap.later)
                      .list())
      .add("limit", limit_list(advice))
      .add("awaited", positions(advice.awaited))
      .add("resume_in", to_number(advice.resume_in))
      .add("weighed", positions(advice.weighed))
      .add("no_followup", positions(advice.no_followup))
      .add("probabilities", advice.probabilities)
      .add("estimates", estimate_matrix(advice.estimates))
      .add("reason", reason_list(advice))
      .add("remarks", remarks_list(advice.remarks))
      .add("futures", futures_list(advice.futures, advice.arms.closed))
      .add("current", to_position(current_dose(advice.replay.patients())))
      .add("stage", protocol.index_of(*state.stage) + 1)
      .add("step", step_list(advice))
      .add("selecting", selection_list(advice.selecting.trial, advice.selection))
      .add("known", patients_list(advice.patients))
      .add("counted", counted_list(advice.patients))
      .add("cohorts", cohorts_list(advice))
      .add("arm_stage", protocol.index_of(*advice.arm_stage) + 1)
      .add("arms", arms_list(advice.arms))
      .list();
}

Rcpp::List path_list(const std::vector<PathRow>& rows) {
  std::vector<Sequel> sequels;
  sequels.reserve(rows.size());
  for (const PathRow& row : rows) sequels.push_back(row.sequel);
  return Fields()
      .add("cohort", column(rows, [](const PathRow& row) { return row.cohort; }))
      .add("parent", column(rows, [](const PathRow& row) { return row.parent + 1; }))
      .add("future", column(rows, [](const PathRow& row) { return row.future + 1; }))
      .add("position", column(rows, [](const PathRow& row) { return row.dose + 1; }))
      .add("n", column(rows, [](const PathRow& row) { return int{row.counts.n}; }))
      .add("dlt", column(rows, [](const PathRow& row) { return int{row.counts.dlt}; }))
      .add("n_at_dose", column(rows, [](const PathRow& row) { return int{row.at_dose.n}; }))
      .add("dlt_at_dose", column(rows, [](const PathRow& row) { return int{row.at_dose.dlt}; }))
      .add("results", sequels_list(sequels))
      .list();
}

}  // namespace

// The advice; with `cohorts` above 0, also the `paths` and how many `path_cohorts` fit in
// `max_rows`; with `days` in the request, also the `history` of what a leading part has cleared.
// For data that no decision can be made on, only the `problem`, its `row` and its `cohort`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_advise(const Rcpp::List& stages, const Rcpp::List& patients,
                       const std::vector<int>& empty_after, const Rcpp::List& request, int cohorts,
                       int max_rows) {
  const Protocol protocol = protocol_of(stages);
  try {
    const Record record = record_of(patients, empty_after);
    const Request asked = request_of(request);
    Advice advice = advise(protocol, record, asked);
    DoubtScale scale(record, asked.as_of, answers_of(advice), [&](const Record& other) {
      check_interrupt();
      return answers_of(advise(protocol, other, asked));
    });
    scale.weigh(advice.remarks);
    Rcpp::List result = advice_list(advice);
    result["bearings"] = bearings_list(scale.weigh(doubts_of(request)));
    if (const Rcpp::RObject days = request["days"]; !days.isNULL()) {
      result["history"] = history_list(
          history_of(advice, record, asked, Rcpp::as<std::vector<double>>(days), check_interrupt));
    }
    if (cohorts > 0) {
      const Paths paths = paths_of(advice, cohorts, max_rows, check_interrupt);
      result["paths"] = path_list(paths.rows);
      result["path_cohorts"] = paths.cohorts;
    }
    return result;
  } catch (const BadRecord& bad) {
    constexpr std::array kProblems{"only_backfill", "dose_not_yet_added"};
    return Fields()
        .add("problem", name_of(bad.problem, kProblems))
        .add("row", bad.row + 1)
        .add("cohort", bad.cohort)
        .list();
  }
}

// The same `selecting` and `remarks`, from final counts at each dose.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_select_from_counts(SEXP handle, const std::vector<int>& n,
                                   const std::vector<int>& dlt) {
  const Design& design = engine_of(handle).design();
  const Trial trial = trial_from_counts(design, n, dlt);
  std::vector<int> doses(n.size());
  std::iota(doses.begin(), doses.end(), 0);
  std::vector<Remark> remarks;
  const Selection selection = select_mtd(design, trial, kMaxDoses, doses, {remarks, Topic::kMtd});
  return Fields()
      .add("selecting", selection_list(trial, selection))
      .add("remarks", remarks_list(remarks))
      .list();
}

// The same `arms`, `remarks` and `bearings`, for an expansion that is used without a design.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_judge_arms(const Rcpp::List& numbers, const Rcpp::List& patients,
                           const Rcpp::List& request) {
  const Expansion rules = expansion_of(numbers);
  const Record record = record_of(patients, {});
  const Request asked = request_of(request);
  std::vector<Remark> remarks;
  const auto judge = [&](Record given, std::vector<Remark>& said) {
    count_failures(rules, given);
    return judge_arms({&rules}, given, asked, {said, Topic::kArms});
  };
  const Arms arms = judge(record, remarks);
  DoubtScale scale(record, asked.as_of, answers_of(arms), [&](const Record& other) {
    std::vector<Remark> unsaid;
    return answers_of(judge(other, unsaid));
  });
  scale.weigh(remarks);
  return Fields()
      .add("arms", arms_list(arms))
      .add("remarks", remarks_list(remarks))
      .add("bearings", bearings_list(scale.weigh(doubts_of(request))))
      .list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_example_path(const Rcpp::List& stages, const std::vector<double>& rates,
                             const std::vector<double>& tolerances) {
  return path_list(example_path(protocol_of(stages), rates, tolerances));
}
