// A real trial's patients, arms and remarks, between R and the core.
#pragma once

#include "bind_link.h"
#include "core/advice/arms.h"

namespace i3p3 {

// The columns are those of R/trial-record.R, and `listed_after`.
advice::Record record_of(const Rcpp::List& patients, const std::vector<int>& empty_after);

// A list of `as_of`, `rewind`, `from_counts`, the positions of the `candidates`, and the `link`.
advice::Request request_of(const Rcpp::List& request);

// The request's `doubts`, by name, each on the rows in `doubted`. R/trial-unread.R lists the names.
std::vector<advice::Doubt> doubts_of(const Rcpp::List& request);

// For each answer, whether each doubt bears on it.
Rcpp::List bearings_list(const std::vector<advice::Bearing>& bearings);

// The columns that the core has brought up to the day.
Rcpp::List patients_list(const advice::Record& record);

// For each outcome, whether each patient counts for it.
Rcpp::List counted_list(const advice::Record& record);

Rcpp::List arms_list(const advice::Arms& arms);

Rcpp::List remarks_list(const std::vector<advice::Remark>& remarks);

}  // namespace i3p3
