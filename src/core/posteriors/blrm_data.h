// One data set under the BLRM, and what both of its quadratures need to know before they begin.
#pragma once

#include <vector>

#include "core/posteriors/blrm_model.h"
#include "core/support/logistic.h"
#include "core/trial/trial.h"

namespace i3p3 {

struct BlrmModel {
  BlrmPrior prior;
  std::vector<double> log_doses;
  std::array<double, 2> cuts;  // the ends of the EI, as logits
  LogisticTable logistic;
};

struct Resolution {
  double step_a;  // in standard deviations of a, given b
  double step_b;  // in widths of the sharpest feature in b
  double depth;   // how far below its peak the log density is followed
  double flat;    // below this b, curves count as flat
};

// However wide a row is, the likelihood can fall away within about one logit.
inline constexpr double kWidestSd = 0.8;
// Beyond this b, exp(b) is 0 or infinite to all intents.
inline constexpr double kFurthest = 100;

class BlrmData {
 public:
  struct Group {
    double log_dose;
    double n;
    double dlt;
    double observed;  // the logit of the rate, with half a patient added to each outcome
  };

  BlrmData(const BlrmModel& model, const Trial& trial);

  const BlrmModel& model() const { return model_; }
  int doses() const { return doses_; }
  // The doses that have patients.
  const std::vector<Group>& groups() const { return groups_; }
  int patients() const { return patients_; }
  int dlts() const { return dlts_; }
  // Of the prior of a, given b.
  double precision() const { return precision_; }
  // No row's log mass is above this plus its log prior.
  double perfect_fit() const { return perfect_fit_; }

  // The observed rates suggest a step in b. The fitted ones, which a prior at odds with the data
  // can move far, confirm it. lay_rows(step) lays a grid, and returns a and exp(b) at its peak.
  template <class LayRows>
  void lay_grid(Resolution resolution, LayRows lay_rows) const {
    const double step = resolution.step_b / std::sqrt(curvature_as_observed());
    const auto [a, beta] = lay_rows(step);
    const double needed = resolution.step_b / std::sqrt(curvature_as_fitted(a, beta));
    if (needed < 0.9 * step) lay_rows(needed);
  }

 private:
  template <class Logit>
  double curvature(double a, Logit logit_of) const;
  double curvature_as_observed() const;
  double curvature_as_fitted(double a, double beta) const;

  const BlrmModel& model_;
  int doses_;
  double precision_;
  double perfect_fit_;
  std::vector<Group> groups_;
  int patients_ = 0;
  int dlts_ = 0;
};

}  // namespace i3p3
