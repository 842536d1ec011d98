// Takes a seeded random expansion through its exact calculation.
#pragma once

#include <cmath>

#include "core/expansion/whole_trial.h"
#include "core/support/pool.h"
#include "random_settings.h"
#include "results.h"

namespace stress {

inline Settings random_expansion(Stream& stream, bool may_read_escalation = true) {
  Settings settings("expansion");
  const auto maybe = [&](const char* name, bool given, std::initializer_list<double> values) {
    settings.set(name, given ? std::vector{one_of(stream, values)} : std::vector<double>{});
    return given;
  };
  const int n = static_cast<int>(one_of(stream, {1, 2, 7, 20, 45}));
  const double share = one_of(stream, {0, 0.2, 1});
  std::vector<double> looks;
  for (int size = 1; size <= n; ++size) {
    if (size == n || stream.uniform() < share) looks.push_back(size);
  }
  settings.set("looks", looks);
  std::vector<double> distances{one_of(stream, {0, 0, 1})};
  for (int arm = below(stream, kMaxArms); arm > 0; --arm) {
    distances.push_back(distances.back() + one_of(stream, {1, 1, 3}));
  }
  settings.set("below", distances);
  settings.set("min_n", {one_of(stream, {1, 3, 50})});
  settings.set("pool", {may_read_escalation ? one_of(stream, {0, 1}) : 0});
  settings.set("counts_failures", {one_of(stream, {0, 1})});
  const auto own_bounds = [&](const char* name, bool given) {
    std::vector<double> counts;
    for (const double size : given ? looks : std::vector<double>{}) {
      counts.push_back(one_of(stream, {NAN, 1, std::ceil(size / 3), size}));
    }
    settings.set(name, counts);
  };
  own_bounds("toxic_at", below(stream, 4) == 0);
  const bool limited = maybe("tox_limit", below(stream, 4) > 0, {0.01, 0.3, 0.99});
  const bool pocock = maybe("false_stop", limited && below(stream, 3) == 0, {1e-9, 0.05, 0.99});
  maybe("tox_cutoff", !pocock, {0.01, 0.9, 1});
  const bool responses = below(stream, 4) > 0;
  settings.set("uses_responses", {responses ? 1.0 : 0.0});
  settings.set("monitors_dlt", {one_of(stream, {0, 1})});
  maybe("response_limit", responses && below(stream, 2) == 0, {0.01, 0.2, 0.99});
  maybe("active", responses && may_read_escalation && below(stream, 2) == 0, {0.01, 0.3, 1});
  own_bounds("futile_at", responses && below(stream, 4) == 0);
  maybe("futility_cutoff", true, {0.01, 0.9, 1});
  maybe("margin", true, {0, 0.05, 1});
  settings.set("utility", {});
  if (responses && below(stream, 2) == 0) {
    settings.set("utility", {0, one_of(stream, {30, 50, 100 * stream.uniform()}), 50, 100});
  }
  return settings;
}

inline void run_expansion(const Scenarios& scenarios, Stream& stream) {
  const Expansion expansion(random_expansion(stream, false));
  const ArmModel model(expansion);
  const double odds_ratio = one_of(stream, {1e-6, 0.5, 1, 1e6});
  // The last scenarios are all 0 and all 1.
  constexpr std::size_t kCases = 3;
  std::vector<std::vector<DoseScenario>> cases(kCases);
  for (std::size_t i = 0; i < kCases; ++i) {
    for (int dose = 0; dose < std::min(scenarios.doses, 6); ++dose) {
      const double rate = scenarios[scenarios.count - 1 - i][dose];
      cases[i].push_back({rate, rate, one_of(stream, {0, 1, stream.uniform()}), dose == 1,
                          one_of(stream, {0, 0.1, 1.0 / 6})});
    }
  }
  Pool pool(3, [](double /*done*/) {});
  pool.run(kCases, [&](std::size_t i, int worker) {
    const WholeTrial trial =
        whole_trial(expansion, model, cases[i], odds_ratio, [&] { pool.check(worker); });
    double total = trial.recommend_none.mean();
    for (const DoseResults& dose : trial.doses) total += dose.recommended.mean();
    expect(std::fabs(total - 1) < 1e-9, "recommendations sum to 1");
  });
}

}  // namespace stress
