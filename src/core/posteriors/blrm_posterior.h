// The BLRM posterior for one data set, by nested quadrature that follows the data.
//
// Rows lie on an even grid in b. Along a row the log density is concave in a: it
// is sampled outward from its mode, and integrated up to any cut by Hermite
// pieces. Rows are then summed by the trapezoid rule.
#pragma once

#include <vector>

#include "core/posteriors/blrm_data.h"
#include "core/support/cumulative.h"

namespace i3p3 {

class BlrmPosterior {
 public:
  // `data` must outlive it.
  BlrmPosterior(const BlrmData& data, Resolution resolution);

  // The cdf at both cuts for each dose, in that order, and then at `lowest_cut` for the lowest.
  void cdf_at_cuts(double lowest_cut, double* values);

  // Keeps every row's points, which the two functions below read.
  void sample_rows();
  // Pr(logit(p) < eta) at a dose.
  double cdf(int dose, double eta) const;
  double mean_rate(int dose) const;

 private:
  struct Row {
    double b;
    double beta;
    double centre;  // prior mean of a
    double log_prior = 0;
    double mode = 0;
    double mode_step = 0;  // the Newton step that was not taken
    double sd = 0;
    double peak = 0;
    double log_mass = 0;  // by Laplace's approximation
    // Set once the row is sampled.
    double origin = 0;
    double step = 0;
    int first = 0;
    int count = 0;
  };

  TaylorTerms expand(const Row& row, double a) const;
  Row find_mode(double b, double guess) const;
  void lay_rows(double step_b);
  bool close_side(Row& last, const Row& next) const;
  void sample(Row& row);
  void sample_side(const Row& row, int direction, double floor);
  double row_area(const Row& row, int dose, double eta) const;

  const BlrmData& data_;
  const BlrmModel& model_;
  Resolution resolution_;
  std::vector<Row> rows_;
  std::size_t heaviest_ = 0;
  double top_ = 0;  // log mass of the heaviest row
  std::vector<GridPoint> points_;
  double total_ = 0;
};

}  // namespace i3p3
