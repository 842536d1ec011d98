// Many timed trials over many scenarios. A trial has one part or several. A part never affects
// those before it, so they run in turn on one clock, and each reads only what the others had
// cleared by its own day.
#pragma once

#include "core/calendar/whole_runner.h"

namespace i3p3 {

// All the parts have as many scenarios and trials, and each has a seed of its own.
struct Part {
  const Design* design;
  TimedSimulation timed;
  PartLink link;
};

enum LinkMeasure : std::uint8_t { kNeverOpened, kDaysToOpen, kDaysHeld, kLinkMeasures };

class PartsTally {
 public:
  PartsTally(const std::vector<Part>& parts, std::size_t scenario);

  std::uint64_t trials() const { return parts_.front().trials(); }
  const Tallies& of(std::size_t part) const { return parts_[part]; }
  Tallies& of(std::size_t part) { return parts_[part]; }

  void add_waits(std::size_t part, const Course& course, bool has_opened);
  void add_duration(double days);
  void merge(const PartsTally& other);

  Moments moments(std::size_t part, LinkMeasure measure) const;
  // Of the whole trial.
  Moments duration() const { return duration_.moments(trials(), tick_.days()); }
  double duration_quantile(double share) const {
    return durations_.quantile(trials(), share) * tick_.days();
  }

 private:
  std::vector<Tallies> parts_;
  Tick tick_;
  std::vector<std::array<MomentSums, kLinkMeasures>> waits_;
  MomentSums duration_;
  Histogram durations_;
};

// Calls finish(scenario, tally) for each scenario, on any thread but one at a time.
void simulate_parts(const std::vector<Part>& parts, Pool& pool,
                    const std::function<void(std::size_t, const PartsTally&)>& finish);

// The last part of the same trials, patient by patient. Gives nothing when it passes `max_rows`.
std::optional<std::vector<PatientRecord>> record_last_part(const std::vector<Part>& parts,
                                                           std::size_t max_rows, Pool& pool);

}  // namespace i3p3
