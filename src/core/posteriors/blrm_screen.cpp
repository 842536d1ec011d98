#include "core/posteriors/blrm_screen.h"

#include "core/posteriors/blrm_rows.h"
#include "core/support/cumulative.h"

namespace i3p3 {
namespace {

// The rows are taken in rings around the prior mean of b. The lower half of the lanes has the rows
// below it, and the upper half those above.
template <class Register>
class Screen {
 public:
  Screen(const BlrmData& data, Resolution resolution, double lowest_cut, double* values)
      : rows_(data),
        data_(data),
        prior_(data.model().prior),
        resolution_(resolution),
        lowest_cut_(lowest_cut),
        values_(values) {}

  // Returns a bound on the error from rounding, or 1 if the grid could not be laid.
  double run() {
    data_.lay_grid(resolution_, [this](double step_b) {
      integrate(step_b);
      return std::pair(top_.a, top_.beta);
    });
    if (failed_) return 1;
    return 1e-7 * (data_.patients() + std::fabs(top_.log_mass) + std::fabs(top_.a) / top_.sd);
  }

 private:
  using Lanes = Floats<Register>;
  using Terms = typename BlrmRows<Lanes>::Terms;

  // Only an extreme prior needs more points in a row, or more steps to a mode.
  static constexpr int kMostCells = 160;
  static constexpr int kMostSteps = 200;

  struct Ring {
    Lanes beta;
    Lanes centre;  // prior mean of a
    Lanes log_prior;
    // Set by find_modes().
    Lanes mode;
    Terms peak;
    Lanes sd;
    Lanes log_mass;
  };

  // The log density is concave in a, exp(b) and the centre together. So a plane that touches it
  // anywhere gives a bound on the peak of every row.
  struct Plane {
    Lanes height;
    Lanes beta;
    Lanes centre;
    Lanes by_beta;
    Lanes by_centre;

    Lanes above(const Ring& ring) const {
      return height + by_beta * (ring.beta - beta) + by_centre * (ring.centre - centre);
    }
  };

  // A point of the grid, and then the area from it as a polynomial; see cumulative.h.
  struct Cell {
    Lanes value;
    Lanes slope;
    Lanes cubic;
    Lanes quartic;
  };

  // The weighted sums of a least-squares fit, with the observed logits as if they were normal.
  struct Fit {
    double weights;
    double logits = 0;
    double log_doses = 0;
  };

  struct Heaviest {
    double log_mass = -1e30;
    double a = 0;
    double beta = 1;
    double sd = 1;
  };

  void integrate(double step_b) {
    constexpr int kHalf = Lanes::kLanes / 2;
    const int cuts = 2 * data_.doses() + 1;
    std::fill_n(values_, cuts, 0.0);
    total_ = 0;
    top_ = {};
    Plane plane{0, 0, 0, 0, 0};
    for (int out = 0;; out += kHalf) {
      const Lanes offset = (Lanes::numbers() - kHalf + Lanes(-out, out)) * step_b;
      Ring ring;
      ring.beta = exp(clamp(prior_.mean_b + offset, -40, 40));
      ring.centre = prior_.mean_a + prior_.regression() * offset;
      ring.log_prior = offset * offset * (-0.5 / square(prior_.sd_b));
      const Lanes most = min(plane.above(ring) + log_sd_, data_.perfect_fit()) + ring.log_prior;
      if ((most > floor()).any()) {
        find_modes(ring);
        plane = plane_at_ends(ring);
        note_heaviest(ring);
        if ((ring.log_mass > floor()).any()) add_areas(ring, sample(ring));
      }
      const bool more = ring.log_prior.last() + data_.perfect_fit() > floor();
      if (!more || failed_ || offset.last() > kFurthest) break;
    }
    for (int cut = 0; cut < cuts; ++cut) values_[cut] /= total_;
  }

  // The log mass of a row that is just negligible.
  double floor() const { return top_.log_mass - resolution_.depth; }

  // The most that the log density can be along each row, if it has these terms at one point.
  Lanes highest(const Terms& at) const {
    return at.rough_value() + at.slope * at.slope * (0.5 / data_.precision());
  }

  Fit least_squares() const {
    Fit fit{data_.precision()};
    for (const BlrmData::Group& group : data_.groups()) {
      const double weight = (group.dlt + 0.1) * (group.n - group.dlt + 0.1) / group.n;
      fit.weights += weight;
      fit.logits += weight * group.observed;
      fit.log_doses += weight * group.log_dose;
    }
    return fit;
  }

  Lanes guess_modes(const Ring& ring) const {
    return (data_.precision() * ring.centre + fit_.logits - ring.beta * fit_.log_doses) *
           (1 / fit_.weights);
  }

  // Newton's method inside a shrinking bracket, until each row is near its mode or is negligible.
  void find_modes(Ring& ring) {
    Lanes lo = ring.centre - (1 + (data_.patients() - data_.dlts()) / data_.precision());
    Lanes hi = ring.centre + (1 + data_.dlts() / data_.precision());
    ring.mode = clamp(guess_modes(ring), lo, hi);
    rows_.move_to(ring.beta, ring.centre, ring.mode);
    for (int i = 1;; ++i) {
      const Terms& at = ring.peak = rows_.at(ring.mode);
      const Lanes log_sd = -0.5 * rough_log(at.curvature);
      ring.log_mass = at.rough_value() + ring.log_prior + log_sd;
      const double least = std::max(floor(), ring.log_mass.largest() - resolution_.depth);
      const auto moves = (at.slope * at.slope > 0.1 * at.curvature) &
                         (highest(at) + ring.log_prior + log_sd_ > least);
      failed_ = failed_ || i == kMostSteps;
      if (!moves.any() || failed_) {
        ring.sd = exp(log_sd);
        return;
      }
      lo = choose(at.slope > 0, ring.mode, lo);
      hi = choose(at.slope > 0, hi, ring.mode);
      const Lanes newton = ring.mode + clamp(at.slope / at.curvature, -6 * i, 6 * i);
      const Lanes middle = 0.5 * (lo + hi);
      const Lanes next = choose((newton > lo) & (hi > newton), newton, middle);
      ring.mode = choose(moves, i % 4 == 0 ? middle : next, ring.mode);
    }
  }

  // For each side, from its outermost row.
  Plane plane_at_ends(const Ring& ring) const {
    const Terms& at = ring.peak;
    const Lanes by_centre = at.slope + data_.precision() * (ring.mode - ring.centre);
    const auto ends = [](const Lanes& lanes) { return Lanes(lanes.first(), lanes.last()); };
    return {ends(highest(at)), ends(ring.beta), ends(ring.centre), ends(at.by_beta),
            ends(by_centre)};
  }

  // The sums are in units of the heaviest row.
  void note_heaviest(const Ring& ring) {
    const double log_mass = ring.log_mass.largest();
    if (!(log_mass > top_.log_mass)) return;
    if (total_ > 0) {
      const double shrink = std::exp(top_.log_mass - log_mass);
      total_ *= shrink;
      for (int cut = 0; cut <= 2 * data_.doses(); ++cut) values_[cut] *= shrink;
    }
    const auto of_heaviest = [&](const Lanes& lanes) {
      return choose(log_mass > ring.log_mass, -1e30, lanes).largest();
    };
    top_ = {log_mass, of_heaviest(ring.mode), of_heaviest(ring.beta), of_heaviest(ring.sd)};
  }

  struct Grid {
    Lanes origin;
    Lanes step;
  };

  // Goes out from the modes until every row has ended. A negligible row has a weight of 0.
  Grid sample(const Ring& ring) {
    const Lanes step = resolution_.step_a * min(ring.sd, kWidestSd);
    const auto counts = ring.log_mass > floor();
    const Lanes weight = choose(counts, step, 0);
    const Lanes least = ring.peak.rough_value() - (ring.log_mass - floor());
    const auto add = [&](const Terms& at) {
      const Lanes exponent = at.exponent + ring.log_prior - top_.log_mass;
      const Lanes value = weight * exp(clamp(exponent, -30, 80)) / at.divisor;
      Cell& cell = cells_[count_++];
      cell.value = value;
      cell.slope = value * at.slope * step;
    };
    const auto add_side = [&](const Lanes& stride) {
      for (int i = 1; count_ < kMostCells; ++i) {
        const Terms at = rows_.at(ring.mode + i * stride);
        add(at);
        if (!((at.rough_value() > least) & counts).any()) return;
      }
      failed_ = true;
    };
    count_ = 0;
    add(ring.peak);
    add_side(-step);
    for (int i = 0, j = count_ - 1; i < j; ++i, --j) {
      std::swap(cells_[i].value, cells_[j].value);
      std::swap(cells_[i].slope, cells_[j].slope);
    }
    const Lanes origin = ring.mode - step * (count_ - 1);
    add_side(step);

    --count_;
    for (int i = 0; i < count_; ++i) {
      Cell& cell = cells_[i];
      const Cell& next = cells_[i + 1];
      const auto [cubic, quartic] = hermite_terms(next.value - cell.value, cell.slope, next.slope);
      cell = {cell.value, 0.5 * cell.slope, cubic, quartic};
    }
    return {origin, step};
  }

  // Over all the rows. Lanes cannot look up different cells cheaply, so each cell adds its share.
  double area_below(const Lanes& position) const {
    Lanes area = 0;
    Lanes left = position;
    for (int i = 0; i < count_; ++i) {
      const Cell& cell = cells_[i];
      const Lanes t = clamp(left, 0, 1);
      area += t * (cell.value + t * (cell.slope + t * (cell.cubic + t * cell.quartic)));
      left += -1;
    }
    return area.sum();
  }

  void add_areas(const Ring& ring, const Grid& grid) {
    const BlrmModel& model = data_.model();
    const Lanes per_step = 1 / grid.step;
    const auto area = [&](double cut, int dose) {
      return area_below((cut - grid.origin - ring.beta * model.log_doses[dose]) * per_step);
    };
    double* value = values_;
    for (int dose = 0; dose < data_.doses(); ++dose) {
      for (const double cut : model.cuts) *value++ += area(cut, dose);
    }
    *value += area(lowest_cut_, 0);
    total_ += area_below(count_);
  }

  BlrmRows<Lanes> rows_;
  std::array<Cell, kMostCells> cells_;
  const BlrmData& data_;
  const BlrmPrior& prior_;
  Resolution resolution_;
  double log_sd_ = std::log(prior_.sd_given());  // no row is wider than its prior
  Fit fit_ = least_squares();
  double lowest_cut_;
  double* values_;
  double total_ = 0;
  Heaviest top_;
  int count_ = 0;  // of the cells
  bool failed_ = false;
};

[[gnu::flatten]] double screen_narrow(const BlrmData& data, Resolution resolution,
                                      double lowest_cut, double* values) {
  return Screen<NarrowRegister>(data, resolution, lowest_cut, values).run();
}

// MinGW does not align the stack for wide registers.
#if defined(__x86_64__) && !defined(_WIN32)
[[gnu::flatten, gnu::target("avx2,fma")]] double screen_wide(const BlrmData& data,
                                                             Resolution resolution,
                                                             double lowest_cut, double* values) {
  return Screen<WideRegister>(data, resolution, lowest_cut, values).run();
}

auto fastest_screen() {
  const bool wide = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  return wide ? screen_wide : screen_narrow;
}
#else
auto fastest_screen() { return screen_narrow; }
#endif

}  // namespace

bool screen_cdfs(const BlrmData& data, Resolution resolution, double rounding, double lowest_cut,
                 double* values) {
  if (data.patients() > kMostScreened) return false;
  return fastest_screen()(data, resolution, lowest_cut, values) <= rounding &&
         std::isfinite(values[0]);
}

}  // namespace i3p3
