#include "core/trial/binomial.h"

#include <algorithm>

namespace i3p3 {
namespace {

// Visits the terms outward from the mode, each relative to it, until they vanish.
// Returns their sum.
template <class Visit>
double visit_terms(int size, double p, Visit visit) {
  constexpr double kVanishing = 1e-30;
  const int mode = std::min(size, static_cast<int>((size + 1) * p));
  visit(mode, 1.0);
  double total = 1;
  double term = 1;
  for (int k = mode; k < size && term > kVanishing; ++k) {
    term *= (size - k) * p / ((k + 1) * (1 - p));
    visit(k + 1, term);
    total += term;
  }
  term = 1;
  for (int k = mode; k > 0 && term > kVanishing; --k) {
    term *= k * (1 - p) / ((size - k + 1) * p);
    visit(k - 1, term);
    total += term;
  }
  return total;
}

}  // namespace

void binomial_pmf(int size, double p, std::vector<double>& pmf) {
  pmf.assign(static_cast<std::size_t>(size) + 1, 0.0);
  const double total = visit_terms(size, p, [&pmf](int k, double term) { pmf[k] = term; });
  for (double& term : pmf) term /= total;
}

// With whole parameters, this Beta probability is Pr(Binomial(n + 1, bound) > dlt).
double beta_below(Counts counts, double bound) {
  double tail = 0;
  const double total =
      visit_terms(counts.n + 1, std::clamp(bound, 0.0, 1.0), [&tail, counts](int k, double term) {
        if (k > counts.dlt) tail += term;
      });
  return tail / total;
}

}  // namespace i3p3
