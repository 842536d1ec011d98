#include "core/engines/chain_flow.h"

#include "core/engines/chain_dlts.h"

namespace i3p3 {
namespace {

struct ChainJob {
  const Chain& chain;
  std::optional<DltLayout> dlts;
};

template <std::size_t kLanes>
class ChainBatch {
  using Wide = Lanes<kLanes>;

 public:
  explicit ChainBatch(const ChainJob& job)
      : chain_(job.chain), doses_(chain_.doses()), probabilities_(doses_), above_(doses_ + 1) {
    if (job.dlts) dlts_.emplace(chain_, *job.dlts);
  }

  template <class Poll>
  void push(const std::array<const double*, kLanes>& true_tox, Totals<Wide>& totals, Poll poll) {
    begin(chain_.gaps.back(), above_.back());
    for (int dose = doses_ - 1; dose >= 0; --dose) {
      poll();
      binomials_.fill(chain_, dose, true_tox);
      weigh(dose);
      pass_down(dose);
      accumulate_early(dose + 1);
    }
    accumulate_early(0);

    begin(chain_.gaps.front(), below_);
    for (int dose = 0; dose < doses_; ++dose) {
      poll();
      totals.crowded[dose] = crowded_above(dose);
      pass_up(dose, totals);
    }
    for (int dose = 0; dose + 1 < doses_; ++dose) {
      const Wide rest = totals.crowded[dose] - totals.crowded[dose + 1];
      totals.crowded[dose] =
          Wide::each([&](std::size_t lane) { return std::max(rest[lane], 0.0); });
    }
    chain_.for_each_whole(
        [&](std::size_t slot, int patients) { add_at(totals.by_size, patients, below_[slot]); });
    if (dlts_) dlts_->push(true_tox, totals.by_dlts, poll);
  }

 private:
  // Beyond the ends of the chain there are no patients.
  static void begin(const Chain::Gap& gap, std::vector<Wide>& mass) {
    mass.assign(gap.slots, Wide{});
    for (const Link& link : gap.links) mass[link.first_slot] = Wide::all(1);
  }

  // The probability of each segment's history.
  void weigh(int dose) {
    const Histories& histories = chain_.histories(dose);
    const std::vector<Segment>& segments = chain_.segments[dose];
    std::vector<Wide>& probabilities = probabilities_[dose];
    probabilities.resize(segments.size());
    for (std::size_t i = 0; i < segments.size(); ++i) {
      if (i > 0 && segments[i].history == segments[i - 1].history) {
        probabilities[i] = probabilities[i - 1];
        continue;
      }
      const History& history = histories.all[segments[i].history];
      const double* shares = &histories.shares[history.first_share];
      const Wide* binomials = binomials_.of(history);
      Wide sum{};
      for (int x = 0; x < history.shares; ++x) sum += Wide::all(shares[x]) * binomials[x];
      probabilities[i] = sum;
    }
  }

  void pass_down(int dose) {
    above_[dose].assign(chain_.gaps[dose].slots, Wide{});
    const Wide* probability = probabilities_[dose].data();
    for (const Segment& segment : chain_.segments[dose]) {
      const Wide weight = *probability++;
      const Wide* from = &above_[dose + 1][segment.upper];
      Wide* to = &above_[dose][segment.lower + segment.down_shift];
      for (int i = 0; i < segment.from_above; ++i) to[i] += weight * from[i];
    }
  }

  // A trial that ends early is completed by any number of patients that fits.
  void accumulate_early(int gap) {
    for (const Link& link : chain_.gaps[gap].links) {
      Wide* mass = &above_[gap][link.first_slot];
      for (int i = 1; link.early && i < link.slots; ++i) mass[i] += mass[i - 1];
    }
  }

  void pass_up(int dose, Totals<Wide>& totals) {
    const std::vector<History>& histories = chain_.histories(dose).all;
    next_.assign(chain_.gaps[dose + 1].slots, Wide{});
    const Wide* probability = probabilities_[dose].data();
    for (const Segment& segment : chain_.segments[dose]) {
      const Wide weight = *probability++;
      const Wide* from = &below_[segment.lower];
      const Wide* completion = &above_[dose + 1][segment.upper + segment.slots - 1];
      Wide* to = &next_[segment.upper + segment.up_shift];
      Wide trials{};
      for (int i = 0; i < segment.from_below; ++i) {
        const Wide mass = weight * from[i];
        trials += mass * completion[-i];
        to[i] += mass;
      }
      const History& history = histories[segment.history];
      totals.patients[dose] += Wide::all(history.n) * trials;
      if (segment.mtd != Segment::kNotLast) totals.selected[segment.mtd + 1] += trials;
      if (history.outcome.no_safe_dose) totals.no_safe_dose += trials;
    }
    below_.swap(next_);
  }

  // The probability that the doses above a gap are crowded.
  Wide crowded_above(int gap) const {
    Wide sum{};
    for (const Link& link : chain_.gaps[gap].links) {
      const Wide* under = &below_[link.first_slot];
      const Wide* over = &above_[gap][link.first_slot];
      sum += link.early ? crowded_early(link, under, over) : crowded_full(link, under, over);
    }
    return sum;
  }

  static Wide crowded_early(const Link& link, const Wide* under, const Wide* over) {
    Wide sum{};
    int few = 0;  // slots above with too few patients
    for (int i = 0, last = link.slots - 1; last >= 0; ++i, --last) {
      const int least = link.least_above + link.least_below + i;
      while (few <= last && !crowds(link.least_above + few, least + few)) ++few;
      if (few > last) break;
      sum += under[i] * (few > 0 ? over[last] - over[few - 1] : over[last]);
    }
    return sum;
  }

  Wide crowded_full(const Link& link, const Wide* under, const Wide* over) const {
    const PatientUnits& patient_units = chain_.patient_units;
    Wide sum{};
    for (int i = 0, last = link.slots - 1; last >= 0; ++i, --last) {
      // The last cohort may be short of a unit, so the other side is counted.
      const int patients =
          link.passed ? (link.least_above + last) * patient_units.unit
                      : patient_units.patients - (link.least_below + i) * patient_units.unit;
      if (crowds(patients, patient_units.patients)) sum += under[i] * over[last];
    }
    return sum;
  }

  const Chain& chain_;
  int doses_;
  BinomialTable<kLanes> binomials_;
  std::vector<std::vector<Wide>> probabilities_;  // by dose and segment
  std::vector<std::vector<Wide>> above_;  // by gap and slot: the probability of the doses above
  std::vector<Wide> below_;               // the same for those below, at the gap being processed
  std::vector<Wide> next_;
  std::optional<DltPass<kLanes>> dlts_;
};

}  // namespace

// The chain alone sets the number of lanes, so that no last digit depends on the batch.
void evaluate(const Chain& chain, const Scenarios& scenarios, std::size_t max_dlt_steps,
              const Columns& out, Pool& pool) {
  constexpr std::size_t kMaxWideTies = 100000;
  std::size_t segments = 0;
  for (const std::vector<Segment>& own : chain.segments) segments += own.size();
  const ChainJob job{chain, lay_out_dlts(chain, max_dlt_steps, pool)};
  const BatchCost cost{8 * segments + (job.dlts ? job.dlts->steps : 0), segments + 1};
  if (segments <= kMaxWideTies) {
    evaluate_batches<ChainBatch, 4>(job, cost, scenarios, out, pool);
  } else {
    evaluate_batches<ChainBatch, 2>(job, cost, scenarios, out, pool);
  }
}

}  // namespace i3p3
