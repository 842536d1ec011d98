// A design that is given as its decision table.
#include <string>

#include "core/rules/catalogue.h"
#include "core/rules/interval_rule.h"

// A trial has gone beyond the table. Only the core can tell which cells a trial needs, so this one
// message is written here. Rcpp gives its R condition the name of this class.
class i3p3_error : public std::runtime_error {
 public:
  explicit i3p3_error(i3p3::Counts counts)
      : std::runtime_error(
            "The design's `rule` has no cell for n = " + std::to_string(counts.n) +
            ", dlt = " + std::to_string(counts.dlt) +
            ". Give it a longer table, with `i3p3_vary()` or, during a trial, `i3p3_amend()`.") {}
};

namespace i3p3 {

RulePtr make_table(const Settings& settings) {
  // By n from 1, and then by dlt from 0. Decisions count from 1.
  std::vector<Decision> cells;
  for (const double cell : settings.numbers("rule")) {
    cells.push_back(static_cast<Decision>(whole_number(cell, 1, 4, "rule") - 1));
  }
  return std::make_unique<IntervalRule>(settings, [cells = std::move(cells)](Counts counts) {
    const std::size_t n = counts.n;
    if (n == 0) return Decision::kStay;
    const std::size_t place = n * (n + 1) / 2 - 1 + counts.dlt;
    if (place >= cells.size()) throw i3p3_error(counts);
    return cells[place];
  });
}

}  // namespace i3p3
