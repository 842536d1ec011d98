// The BLRM posterior on a coarse grid, which settles a decision that is not close.
//
// The grid is like BlrmPosterior's, but is worked in single precision, with a row in each lane of a
// vector register. Its last digits differ between processors, so it gives no figure that is shown.
#pragma once

#include "core/posteriors/blrm_data.h"

namespace i3p3 {

// Fills `values` as BlrmPosterior::cdf_at_cuts() does. Returns false, with `values` of no use, for
// a large trial or an extreme prior: if the grid does not fit, or if rounding could move them by
// more than `rounding`.
bool screen_cdfs(const BlrmData& data, Resolution resolution, double rounding, double lowest_cut,
                 double* values);

}  // namespace i3p3
