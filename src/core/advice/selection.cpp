#include "core/advice/selection.h"

#include "core/calendar/timed_step.h"
#include "core/rules/catalogue.h"
#include "core/rules/interval_rule.h"
#include "core/rules/model_rule.h"

namespace i3p3::advice {
namespace {

constexpr int kFewForMtd = 6;

// A model has no table, and is judged by that of i3+3.
bool calls_for_lower_dose(const Design& design, Counts counts) {
  if (design.rule().excludes(counts)) return true;
  if (const auto* table = dynamic_cast<const IntervalRule*>(&design.rule())) {
    return deescalates(table->cell(counts));
  }
  return is_model(design.rule()) && deescalates(i3p3_decision(design.target(), counts));
}

bool looks_too_toxic(const Design& design, Counts counts) {
  return counts.n > 0 && above(counts.rate(), design.target().hi);
}

// `mtd_min_n` can pass over doses that gave no sign of being too toxic.
void caution_passed_over(const Design& design, const Trial& trial, const std::vector<int>& doses,
                         int mtd, bool low, Remarks remarks) {
  std::vector<int> passed;
  for (int dose = mtd + 1; dose < trial.open && !looks_too_toxic(design, trial.at[dose]); ++dose) {
    const int n = trial.at[dose].n;
    if (n > 0 && n < design.mtd_min_n()) passed.push_back(doses[dose]);
  }
  if (passed.empty()) return;
  Remark& remark = remarks.add(low ? "mtd_not_reached" : "mtd_may_be_higher");
  remark.doses = passed;
  remark.n = design.mtd_min_n();
}

// The default weights give a dose with no DLT nearly all the weight in a pool.
void caution_weights(const Design& design, const Trial& trial, const std::vector<int>& doses,
                     int mtd, Remarks remarks) {
  const auto* rule = dynamic_cast<const IntervalRule*>(&design.rule());
  if (rule == nullptr || rule->isotonic() == nullptr || trial.open == 0) return;
  const int other = rule->isotonic()->weighted_by_patients().select(trial);
  if (other == mtd) return;
  remarks.add("mtd_depends_on_weights").other_dose = other == kNoDose ? kNoDose : doses[other];
}

}  // namespace

Selection select_mtd(const Design& design, const Trial& trial, int allowed,
                     const std::vector<int>& doses, Remarks remarks) {
  const auto select = [&](int top) {
    return counted(trial) > 0 ? design.select(trial, top) : kNoDose;
  };
  const auto in_protocol = [&](int dose) { return dose == kNoDose ? kNoDose : doses[dose]; };
  const int own = select(allowed);
  const Trial candidates = design.among_lowest(trial, allowed);
  Selection selection{in_protocol(own), design.rule().estimates(trial),
                      in_protocol(allowed < trial.open ? select(kMaxDoses) : own)};
  if (own == kNoDose) {
    caution_weights(design, candidates, doses, own, remarks);
    return selection;
  }
  const int n = trial.at[own].n;
  const double estimate = selection.estimates[own].rate;
  const bool low = below(estimate, design.target().lo);
  caution_passed_over(design, candidates, doses, own, low, remarks);
  // Pooling can give a low estimate though a lower dose looks too toxic.
  const auto too_toxic = [&](Counts counts) { return looks_too_toxic(design, counts); };
  if (low && own + 1 == trial.doses && std::none_of(trial.at.begin(), trial.at.end(), too_toxic)) {
    remarks.add_at("mtd_at_top", selection.mtd).value = estimate;
  }
  if (n < kFewForMtd) remarks.add_at("mtd_on_few", selection.mtd, n).counts = {kFewForMtd};
  caution_weights(design, candidates, doses, own, remarks);
  caution_lower_doses(design, trial, doses, selection.mtd, remarks);
  if (n == 0) {
    remarks.add_at(is_model(design.rule()) ? "mtd_by_model_alone" : "mtd_untried", selection.mtd);
  }
  if (above(estimate, design.target().hi)) remarks.add_at("mtd_above_interval", selection.mtd);
  return selection;
}

void caution_lower_doses(const Design& design, const Trial& trial, const std::vector<int>& doses,
                         int dose, Remarks remarks) {
  for (int lower = 0; lower < trial.doses && doses[lower] < dose; ++lower) {
    const Counts counts = trial.at[lower];
    if (counts.dlt > 0 && calls_for_lower_dose(design, counts)) {
      remarks.add_at("lower_dose_toxic", doses[lower], counts.n, counts.dlt);
    }
  }
}

}  // namespace i3p3::advice
