#include "core/engines/chain_flow.h"

#include "core/engines/lanes.h"

namespace i3p3 {
namespace {

template <std::size_t kLanes>
class ChainBatch {
  using Wide = Lanes<kLanes>;

 public:
  explicit ChainBatch(const Chain& chain)
      : chain_(chain), doses_(chain.doses()), chances_(doses_), above_(doses_ + 1) {}

  template <class Poll>
  void push(const std::array<const double*, kLanes>& true_tox, Totals<Wide>& totals, Poll poll) {
    begin(chain_.gaps.back(), above_.back());
    for (int dose = doses_ - 1; dose >= 0; --dose) {
      poll();
      weigh(dose, Wide::each([&](std::size_t lane) { return true_tox[lane][dose]; }));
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
    add_sizes(totals);
  }

 private:
  // Beyond the ends of the chain there are no patients.
  static void begin(const Chain::Gap& gap, std::vector<Wide>& mass) {
    mass.assign(gap.slots, Wide{});
    for (const Link& link : gap.links) mass[link.first_slot] = Wide::all(1);
  }

  // Pascal's triangle of binomial probabilities, cut at `width`.
  void fill_binomials(const Wide& rate, int rows, std::size_t width) {
    const Wide rest = Wide::all(1) - rate;
    binomials_.resize((rows + 1) * width);
    binomials_[0] = Wide::all(1);
    for (std::size_t n = 1; n <= static_cast<std::size_t>(rows); ++n) {
      const Wide* last = &binomials_[(n - 1) * width];
      Wide* row = &binomials_[n * width];
      row[0] = last[0] * rest;
      for (std::size_t x = 1; x < std::min(n, width); ++x) {
        row[x] = last[x] * rest + last[x - 1] * rate;
      }
      if (n < width) row[n] = last[n - 1] * rate;
    }
  }

  // The chance of each tie's history.
  void weigh(int dose, const Wide& rate) {
    const Histories& histories = chain_.histories(dose);
    const std::vector<Tie>& ties = chain_.ties[dose];
    const std::size_t width = histories.most_dlts + 1;
    fill_binomials(rate, ties.empty() ? 0 : histories.all[ties.back().history].n, width);
    std::vector<Wide>& chances = chances_[dose];
    chances.resize(ties.size());
    for (std::size_t i = 0; i < ties.size(); ++i) {
      if (i > 0 && ties[i].history == ties[i - 1].history) {
        chances[i] = chances[i - 1];
        continue;
      }
      const History& history = histories.all[ties[i].history];
      const double* shares = &histories.shares[history.first_share];
      const Wide* binomials = &binomials_[history.n * width + history.least_dlts];
      Wide sum{};
      for (int x = 0; x < history.shares; ++x) sum += Wide::all(shares[x]) * binomials[x];
      chances[i] = sum;
    }
  }

  void pass_down(int dose) {
    above_[dose].assign(chain_.gaps[dose].slots, Wide{});
    const Wide* chance = chances_[dose].data();
    for (const Tie& tie : chain_.ties[dose]) {
      const Wide weight = *chance++;
      const Wide* from = &above_[dose + 1][tie.upper];
      Wide* to = &above_[dose][tie.lower + tie.down_shift];
      for (int i = 0; i < tie.from_above; ++i) to[i] += weight * from[i];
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
    const Wide* chance = chances_[dose].data();
    for (const Tie& tie : chain_.ties[dose]) {
      const Wide weight = *chance++;
      const Wide* from = &below_[tie.lower];
      const Wide* completion = &above_[dose + 1][tie.upper + tie.slots - 1];
      Wide* to = &next_[tie.upper + tie.up_shift];
      Wide trials{};
      for (int i = 0; i < tie.from_below; ++i) {
        const Wide mass = weight * from[i];
        trials += mass * completion[-i];
        to[i] += mass;
      }
      const History& history = histories[tie.history];
      totals.patients[dose] += Wide::all(history.n) * trials;
      if (tie.mtd != Tie::kNotLast) totals.selected[tie.mtd + 1] += trials;
      if (history.outcome.no_safe_dose) totals.no_safe_dose += trials;
    }
    below_.swap(next_);
  }

  // The chance that the doses above a gap are crowded.
  Wide crowded_above(int gap) const {
    const Grain& grain = chain_.grain;
    Wide sum{};
    for (const Link& link : chain_.gaps[gap].links) {
      const Wide* over = &above_[gap][link.first_slot];
      int few = 0;  // slots above with too few patients
      for (int i = 0, last = link.slots - 1; last >= 0; ++i, --last) {
        const int under = link.least_below + i;
        const Wide& mass = below_[link.first_slot + i];
        if (link.early) {
          while (few <= last && !crowds(link.least_above + few, link.least_above + few + under))
            ++few;
          if (few > last) break;
          sum += mass * (few > 0 ? over[last] - over[few - 1] : over[last]);
        } else {
          // The last cohort may be short of a unit, so the other side is counted.
          const int patients = link.passed ? (link.least_above + last) * grain.unit
                                           : grain.patients - under * grain.unit;
          if (crowds(patients, grain.patients)) sum += mass * over[last];
        }
      }
    }
    return sum;
  }

  void add_sizes(Totals<Wide>& totals) const {
    for (const Link& link : chain_.gaps.back().links) {
      for (int i = link.early ? 0 : link.slots - 1; i < link.slots; ++i) {
        const int size =
            std::min((link.least_below + i) * chain_.grain.unit, chain_.grain.patients);
        add_at(totals.by_size, size, below_[link.first_slot + i]);
      }
    }
  }

  const Chain& chain_;
  int doses_;
  std::vector<Wide> binomials_;
  std::vector<std::vector<Wide>> chances_;  // by dose and tie
  std::vector<std::vector<Wide>> above_;    // by gap and slot: the chance of the doses above
  std::vector<Wide> below_;                 // the same for those below, at the gap in hand
  std::vector<Wide> next_;
};

}  // namespace

// The chain alone sets the number of lanes, lest the size of a batch change a last digit.
void evaluate(const Chain& chain, const Target& target, const Scenarios& scenarios,
              const Columns& out, Pool& pool) {
  constexpr std::size_t kMaxWideTies = 100000;
  std::size_t ties = 0;
  for (const std::vector<Tie>& own : chain.ties) ties += own.size();
  if (ties <= kMaxWideTies) {
    evaluate_batches<ChainBatch, 4>(chain, {8 * ties, ties}, target, scenarios, out, pool);
  } else {
    evaluate_batches<ChainBatch, 2>(chain, {8 * ties, ties}, target, scenarios, out, pool);
  }
}

}  // namespace i3p3
