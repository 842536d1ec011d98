// An untidy real trial with an amendment and an expansion, taken through the advice day by day.
#pragma once

#include <numeric>

#include "calendar.h"
#include "core/advice/doubts.h"
#include "core/advice/paths.h"
#include "core/rules/catalogue.h"
#include "expansion.h"

namespace stress {

inline advice::Stage random_stage(const Settings& settings, const Design& design, int from_cohort,
                                  Stream& stream) {
  const bool has_table = dynamic_cast<const IntervalRule*>(&design.rule()) != nullptr;
  Settings stage = random_timing(settings, has_table, stream);
  std::vector<double> positions(design.doses());
  std::iota(positions.begin(), positions.end(), 1);
  stage.set("positions", positions);
  stage.set("from_cohort", {1.0 * from_cohort});
  stage.set("window", {one_of(stream, {21, 28})});
  stage.set("counts_late_dlt", {one_of(stream, {0, 1})});
  stage.set("titration_moderate", {2});
  for (const char* name : {"cohort_size", "random_sizes"}) stage.set(name, settings.numbers(name));
  stage.set("plans_expansion", {one_of(stream, {0, 1, 1})});
  return {design, stage, Expansion(random_expansion(stream))};
}

inline advice::Record random_record(int doses, Stream& stream) {
  const auto answer = [&] {
    return static_cast<advice::Answer>(one_of(stream, {0, 0, 0, 1, 1, 2}));
  };
  advice::Record record;
  const int labels = below(stream, 2);
  double day = 0;
  for (int cohort = 1; cohort <= 9; ++cohort) {
    advice::Patient patient;
    patient.dose = below(stream, std::min(doses, 4));
    patient.label = cohort * labels;
    patient.expansion = cohort > 5;
    patient.backfill = cohort > 1 && !patient.expansion && below(stream, 6) == 0;
    for (int i = below(stream, 3); i >= 0; --i) {
      day += one_of(stream, {0, 2, 30});
      patient.start = one_of(stream, {day, day, day, day, advice::kUnknown});
      patient.dlt = answer();
      patient.moderate = answer();
      patient.response = answer();
      patient.event = answer();
      patient.evaluable = record.empty() || below(stream, 6) > 0;
      patient.ends_titration = below(stream, 10) == 0;
      const double event = day + one_of(stream, {0, 5, 28, 40, advice::kUnknown});
      patient.dlt_day = patient.dlt == advice::Answer::kYes ? event : advice::kUnknown;
      patient.left_day = patient.evaluable ? advice::kUnknown : event;
      record.push_back(patient);
    }
  }
  return record;
}

// One leading part, with the same protocol as the part that it leads.
inline std::shared_ptr<const advice::Leaders> random_leaders(const advice::Protocol& protocol,
                                                             const advice::Record& follower,
                                                             const advice::Request& request,
                                                             Stream& stream) {
  std::vector<double> days;
  for (const advice::Patient& patient : follower) {
    if (patient.dated() && below(stream, 4) == 0) days.push_back(patient.start);
  }
  const advice::Record record = random_record(protocol.doses(), stream);
  return std::make_shared<const advice::Leaders>(
      PartLink({{0, random_levels(protocol.doses(), stream)}}, below(stream, 4) > 0,
               below(stream, 2) > 0),
      std::vector{advice::history_of(advice::advise(protocol, record, request), record, request,
                                     days, [] {})});
}

inline void run_real_trial(const Settings& settings, const Design& design, Stream& stream) {
  Settings changed = settings;
  changed.set("cohort_size", {2, 1});
  changed.set("titration", {0});
  const Design amended(changed, make_rule(changed));
  std::vector<advice::Stage> stages;
  stages.push_back(random_stage(settings, design, 1, stream));
  stages.push_back(random_stage(changed, amended, 2 + below(stream, 6), stream));
  const advice::Protocol protocol(std::move(stages));

  for (int trial = design.rule().slow() ? 1 : 10; trial > 0; --trial) {
    const advice::Record record = random_record(design.doses(), stream);
    advice::Request request{one_of(stream, {120, 200, 500, advice::kUnknown}),
                            below(stream, 4) == 0, below(stream, 4) == 0};
    request.arms_ordered = request.backfill_given = request.expansion_given = below(stream, 2) == 0;
    if (below(stream, 3) == 0) request.leaders = random_leaders(protocol, record, request, stream);
    const advice::Advice today = advice::advise(protocol, record, request);
    expect(std::max(today.dose, today.backfill_dose) < today.replay.limit().allowed,
           "no dose above the limit is advised");
    for (const int dose : {today.dose, today.backfill_dose, today.arms.recommendation.dose}) {
      expect(dose == kNoDose ||
                 (today.doses[dose] != advice::DoseStatus::kExcluded && !today.arms.closed[dose]),
             "no excluded or closed dose is advised");
    }
    if (design.rule().slow()) continue;
    advice::paths_of(today, 2, 2000, [] {});
    advice::DoubtScale scale(record, request.as_of, advice::answers_of(today),
                             [&](const advice::Record& other) {
                               return advice::answers_of(advice::advise(protocol, other, request));
                             });
    if (record.empty()) continue;
    const auto change = static_cast<advice::Change>(below(stream, 7));
    scale.weigh({{change, {below(stream, static_cast<int>(record.size()))}}});
  }
}

}  // namespace stress
