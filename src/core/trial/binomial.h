// Binomial and Beta probabilities from the four arithmetic operations alone:
// safe on any thread, and alike on every platform.
#pragma once

#include <vector>

#include "core/trial/trial.h"

namespace i3p3 {

// Pr(X = 0), ..., Pr(X = size) for X ~ Binomial(size, p).
void binomial_pmf(int size, double p, std::vector<double>& pmf);

// Pr(p < bound) under the Beta(1 + dlt, 1 + n - dlt) posterior.
double beta_below(Counts counts, double bound);

}  // namespace i3p3
