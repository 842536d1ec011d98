// Trials in calendar time, under every rule that a design can take.
#pragma once

#include <cmath>
#include <numeric>

#include "core/calendar/timed_simulation.h"
#include "expansion.h"
#include "random_settings.h"
#include "results.h"

namespace stress {

inline Settings random_timing(const Settings& design, bool has_table, Stream& stream) {
  const bool weighs = design.kind() == "boin" || design.kind() == "crm";
  const int rule = below(stream, 3);
  const char* early = weighs ? "tite" : design.kind() == "three_plus_three" ? "rolling" : "wait";
  Settings timing(rule == 0 && has_table ? "predict" : rule < 2 ? early : "wait");
  const auto set = [&](const char* name, std::initializer_list<double> values) {
    timing.set(name, {one_of(stream, values)});
  };
  set("escalate", {1, 0.8, 0});
  set("deescalate", {0.15, 0, 1});
  timing.set("boundaries", design.numbers("boundaries"));
  timing.set("backfill_cap", {has_table ? one_of(stream, {0, 1, 12, 1000}) : 0});
  set("needs_response", {0, 1});
  set("window", {0.001, 28, 10000});
  timing.set("mean_gap", {timing.number("window") * one_of(stream, {0.02, 0.1, 1.0 / 3, 1, 1000})});
  set("gaps", {1, 2, 3});
  set("late_share", {1e-6, 0.5, 1 - 1e-6});
  set("not_evaluable", {0, 0, 0.2, 0.9});
  set("hold", {0, 1});
  set("halt", {0, 1});
  set("backfill_total", {INFINITY, 1, 5});
  set("backfill_from", {1, 1, 2});
  set("backfill_pools", {0, 1});
  const double window = timing.number("window");
  timing.set("stagger", std::vector(below(stream, 3), window * one_of(stream, {0, 0.25, 3})));
  set("stagger_all", {0, 1});
  set("review", {0, 0, window / 4, 100 * window});
  set("response_days", {0, 2 * window});
  set("expansion_gap", {window / 50, window});
  return timing;
}

inline std::vector<int> random_levels(int doses, Stream& stream) {
  std::vector<int> levels(doses);
  for (int& level : levels) level = below(stream, doses + 1);
  std::sort(levels.begin(), levels.end());
  return levels;
}

// Up to three parts of the same design, each of which needs some of those before it.
inline std::vector<Part> with_leaders(const Part& part, Stream& stream) {
  std::vector<Part> parts(static_cast<std::size_t>(one_of(stream, {1, 1, 1, 1, 2, 3})), part);
  const int doses = part.design->doses();
  for (int i = 1; i < static_cast<int>(parts.size()); ++i) {
    std::vector<PartLink::Need> needs;
    for (int leader = below(stream, i); leader < i; ++leader) {
      needs.push_back({leader, random_levels(doses, stream)});
    }
    parts[i].link = {needs, below(stream, 4) > 0, below(stream, 2) > 0};
    parts[i].timed.simulation.seed += i;
  }
  return parts;
}

// The scenarios serve as response rates too.
inline void run_timed(const Settings& settings, const Design& design, const Scenarios& scenarios,
                      Stream& stream) {
  const bool has_table = dynamic_cast<const IntervalRule*>(&design.rule()) != nullptr;
  const std::uint64_t trials = design.rule().slow() ? 1 : 10;
  const Expansion expansion(random_expansion(stream));
  const ArmRates rates{scenarios.true_tox, scenarios.true_tox, one_of(stream, {1, 1e-6, 5})};
  const bool expands = below(stream, 2) == 0;
  const TimedSimulation timed{{{scenarios, trials, 1}, rates, expands ? &expansion : nullptr},
                              random_timing(settings, has_table, stream),
                              expands};
  Pool pool(3, [](double /*done*/) {});
  const Results estimates(scenarios), errors(scenarios);
  const auto check_arms = [&](std::size_t scenario, const ArmTally& arms) {
    const WholeTrial whole = timed.results(scenario, arms);
    double all = whole.recommend_none.mean();
    for (const DoseResults& dose : whole.doses) all += dose.recommended.mean();
    expect(std::fabs(all - 1) < 1e-9, "a simulated trial recommends one dose, or none");
  };
  if (expands) {
    simulate_whole(design, timed, pool, check_arms);
    expect(record_whole(design, timed, 10000000, pool).has_value(), "whole trials are recorded");
  }
  const std::vector<Part> parts = with_leaders({&design, timed, {}}, stream);
  simulate_parts(parts, pool, [&](std::size_t scenario, const PartsTally& all) {
    const Tallies& last = all.of(parts.size() - 1);
    const TimedTally& tally = last.timed;
    if (expands) check_arms(scenario, last.arms);
    tally.untimed().write(scenario, estimates.columns, errors.columns);
    const double mean = tally.moments(kDuration).mean;
    expect(std::isfinite(mean) && tally.duration_quantile(kDuration, 0.01) <= mean,
           "a trial has a duration");
    const auto days = tally.mean_parts();
    const double total = tally.moments(kTotalDuration).mean;
    expect(std::fabs(std::accumulate(days.begin(), days.end(), -total)) <=
               1e-3 * total + 1e-3 * timed.timing.number("mean_gap"),
           "the causes of delay add up");
    expect(all.duration().mean >= total * (1 - 1e-9), "a trial lasts as long as its parts");
  });

  const auto records = record_last_part(parts, 10000000, pool);
  expect(records.has_value(), "timed trials are recorded");
  std::vector<double> patients(estimates.values[kPatients].size());
  for (const PatientRecord& patient : *records) {
    expect(patient.length >= 0 && patient.length <= timed.timing.number("window"),
           "an assessment ends within the window");
    if (patient.outcome == Assessment::kNotEvaluable || patient.expansion) continue;
    patients[patient.scenario * scenarios.doses + patient.dose] += 1 / static_cast<double>(trials);
  }
  for (std::size_t i = 0; i < patients.size(); ++i) {
    expect(std::fabs(patients[i] - estimates.values[kPatients][i]) < 1e-6,
           "the tally counts the recorded patients");
  }
}

}  // namespace stress
