// Seeded random designs that cover every setting of the core.
#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "core/support/random.h"
#include "core/trial/settings.h"
#include "core/trial/trial.h"

namespace stress {

using namespace i3p3;

inline int below(Stream& stream, int count) { return static_cast<int>(stream.uniform() * count); }

inline double one_of(Stream& stream, std::initializer_list<double> values) {
  return values.begin()[below(stream, static_cast<int>(values.size()))];
}

inline Settings random_settings(int number, Stream& stream) {
  constexpr std::array<const char*, 8> kKinds{
      "i3p3", "boin", "mtpi", "mtpi2", "crm", "blrm", "three_plus_three", "g3"};
  Settings settings(kKinds[number % kKinds.size()]);
  const bool classic = settings.kind() == "three_plus_three";
  const auto set = [&](const char* name, std::initializer_list<double> values) {
    settings.set(name, {classic ? *values.begin() : one_of(stream, values)});
  };
  const int doses = static_cast<int>(one_of(stream, {1, 2, 3, 5, 6, 7, 20, 100}));
  const double target = one_of(stream, {0.1, 0.17, 0.3, 0.5});
  settings.set("n_doses", {1.0 * doses});
  settings.set("top", {INFINITY});
  settings.set("start", {1.0 + below(stream, doses)});
  settings.set("target", {target});
  settings.set("ei", {target - 0.05, target + 0.03});
  settings.set("boundaries", settings.numbers("ei"));
  settings.set("n_max", {classic ? kMaxPatients : one_of(stream, {1, 2, 7, 12, 20, 30, 70})});
  std::vector<double> sizes(classic ? 1 : 1 + below(stream, 3));
  for (double& size : sizes) size = classic ? 3 : one_of(stream, {1, 2, 3, 3, 5, 40});
  settings.set("cohort_size", sizes);
  settings.set("top_up", {classic ? 1.0 : 0.0});
  set("random_sizes", {0, 1});
  settings.set("titration", {one_of(stream, {0, 0, 1})});
  settings.set("titration_to", {settings.number("start") +
                                below(stream, doses + 1 - settings.integer("start", 1, doses))});
  settings.set("titration_moderate", {one_of(stream, {INFINITY, 1, 2})});
  settings.set("variant", {one_of(stream, {1, 2, 3})});
  set("min_evaluable", {1, 1, 3, 6});
  set("mtd_min_n", {1, 1, 1, 6});
  set("lowest_cutoff", {1, 1, 0.9, 0.5});
  set("logistic", {0, 1});
  settings.set("exclusion_rate", {target});
  settings.set("stop_on_target", {one_of(stream, {0.1, 0.5}), one_of(stream, {INFINITY, 1, 6})});
  settings.set("stop_too_toxic", {target, one_of(stream, {1, 1, 0.6, 0.9})});
  set("stop_consecutive", {INFINITY, INFINITY, 1, 6});
  set("stop_at_n", {INFINITY, INFINITY, 1, 9});
  set("max_at_dose", {INFINITY, INFINITY, 1, 4, 9});
  set("from_highest", {0, 1});
  set("exclusion_cutoff", {0.95, 0.6, 1});
  set("exclusion_min_n", {1, 3});
  set("mtd_prior", {0.005, 0.05});
  set("mtd_cap", {0, 1});
  set("mtd_weights", {1, 2, 3});
  set("prior_var", {1.34, 1e-4, 100});
  set("hold_above", {target, 1});
  set("ewoc", {0.25, 0.5, 0.9});
  settings.set("overrides", {3, 1.0 * below(stream, 4), 1.0 + below(stream, 4)});
  settings.set("prior", {one_of(stream, {-1, 3}), 0, one_of(stream, {0.2, 2, 6}),
                         one_of(stream, {0.1, 1, 1, 4}), one_of(stream, {-0.9, 0, 0.9})});
  std::vector<double> skeleton;
  std::vector<double> log_doses;
  std::vector<double> reach;
  std::vector<double> reach_after_dlt;
  const int stride = below(stream, 4);
  const int later_stride = below(stream, stride + 1);
  for (int dose = 1; dose <= doses; ++dose) {
    skeleton.push_back(0.7 * dose / doses);
    reach.push_back(std::min(dose + stride, doses));
    reach_after_dlt.push_back(std::min(dose + later_stride, doses));
    log_doses.push_back(std::log(2.0 * dose / doses));
  }
  settings.set("skeleton", skeleton);
  settings.set("log_doses", log_doses);
  settings.set("reach", reach);
  settings.set("reach_after_dlt", reach_after_dlt);
  return settings;
}

}  // namespace stress
