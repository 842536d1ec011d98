// The links between the parts of a trial, between R and the core.
#pragma once

#include "bind_fields.h"
#include "core/advice/leaders.h"

namespace i3p3 {

// NULL for a part that needs no other. Otherwise it has `together`, `stays`, the positions of the
// `leaders` among the parts, and the `levels` that are needed of each.
PartLink link_of(const Rcpp::RObject& link);

// It has the fields of `history`, with `on_day` as the clearance `before` and `after` the part's
// own dosing on some `days`.
Rcpp::List history_list(const advice::ClearanceHistory& history);

// `link` has the `histories` of its leaders too.
advice::Leaders leaders_of(const Rcpp::RObject& link);

}  // namespace i3p3
