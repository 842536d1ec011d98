#include "core/calendar/timed_simulation.h"

#include <deque>

namespace i3p3 {
namespace {

double longest_span(const std::vector<Part>& parts) {
  double longest = 0;
  for (const Part& part : parts) {
    longest = std::max(longest, Accrual(part.timed.timing).longest_span());
  }
  return longest;
}

// The parts of one scenario. Its runners point to its timelines, so it is never copied.
class PartsRunner {
 public:
  PartsRunner(const std::vector<Part>& parts, std::size_t scenario, Pool& pool, int worker)
      : parts_(parts), cleared_(parts.size()), limits_(parts.size()) {
    std::vector<Links> links(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      for (const PartLink::Need& need : parts[i].link.needs()) {
        require(need.leader() >= 0 && need.leader() < static_cast<int>(i) &&
                    need.doses_within(kMaxDoses) == parts[i].design->doses(),
                "needs");
        links[i].limits = &limits_[i];
        links[need.leader()].cleared = &cleared_[need.leader()];
      }
    }
    for (std::size_t i = 0; i < parts.size(); ++i) {
      runners_.emplace_back(*parts[i].design, parts[i].timed, scenario, links[i], pool, worker);
    }
  }

  void run(std::uint64_t number, PartsTally& tally) {
    double end = 0;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const Course course = prepared(i).run(number, tally.of(i));
      if (!parts_[i].link.needs().empty()) tally.add_waits(i, course, runners_[i].has_opened());
      end = std::max(end, course.total_duration);
    }
    tally.add_duration(end);
  }

  std::pair<int, int> record(std::uint64_t number, std::vector<PatientRecord>& records) {
    const std::size_t last = parts_.size() - 1;
    for (std::size_t i = 0; i < last; ++i) prepared(i).lead(number);
    return prepared(last).record(number, records);
  }

 private:
  // The parts before it must have run.
  WholeRunner& prepared(std::size_t part) {
    const PartLink& link = parts_[part].link;
    if (!link.needs().empty()) find_limits(link, cleared_, limits_[part]);
    return runners_[part];
  }

  const std::vector<Part>& parts_;
  std::vector<Timeline<Clearance>> cleared_;
  std::vector<Timeline<Limit>> limits_;
  std::deque<WholeRunner> runners_;
};

}  // namespace

PartsTally::PartsTally(const std::vector<Part>& parts, std::size_t scenario)
    : tick_(longest_span(parts)), waits_(parts.size()) {
  for (const Part& part : parts) parts_.emplace_back(*part.design, part.timed, scenario);
}

void PartsTally::add_waits(std::size_t part, const Course& course, bool has_opened) {
  waits_[part][kNeverOpened].add(has_opened ? 0 : 1);
  waits_[part][kDaysToOpen].add(tick_.count(course.opened));
  waits_[part][kDaysHeld].add(tick_.count(course.delays.held));
}

void PartsTally::add_duration(double days) {
  duration_.add(tick_.count(days));
  durations_.add(tick_.count(days));
}

void PartsTally::merge(const PartsTally& other) {
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    parts_[part].merge(other.parts_[part]);
    for (int measure = 0; measure < kLinkMeasures; ++measure) {
      waits_[part][measure].merge(other.waits_[part][measure]);
    }
  }
  duration_.merge(other.duration_);
  durations_.merge(other.durations_);
}

Moments PartsTally::moments(std::size_t part, LinkMeasure measure) const {
  return waits_[part][measure].moments(trials(), measure == kNeverOpened ? 1 : tick_.days());
}

void simulate_parts(const std::vector<Part>& parts, Pool& pool,
                    const std::function<void(std::size_t, const PartsTally&)>& finish) {
  const Simulation& first = parts.at(0).timed.simulation;
  bool slow = false;
  for (const Part& part : parts) {
    const Simulation& own = part.timed.simulation;
    require(own.trials == first.trials && own.scenarios.count == first.scenarios.count,
            "the parts");
    slow = slow || part.design->rule().slow();
  }
  const auto work = [&](const Chunk& chunk) {
    PartsTally tally(parts, chunk.scenario);
    PartsRunner runner(parts, chunk.scenario, pool, chunk.worker);
    for (std::uint64_t number = chunk.first; number < chunk.end; ++number) {
      runner.run(number, tally);
    }
    return tally;
  };
  tally_chunks(first, slow, pool, work, finish);
}

std::optional<std::vector<PatientRecord>> record_last_part(const std::vector<Part>& parts,
                                                           std::size_t max_rows, Pool& pool) {
  return record_all(parts.at(0).timed.simulation, max_rows,
                    [&](std::size_t scenario) { return PartsRunner(parts, scenario, pool, 0); });
}

}  // namespace i3p3
