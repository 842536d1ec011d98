#include "core/calendar/outcomes.h"

namespace i3p3 {

Outcomes::Outcomes(const Accrual& accrual, int doses, const double* true_tox, const ArmRates& rates,
                   Known& known)
    : accrual_(accrual),
      slack_(DltTime::kSlack * accrual.window),
      responses_at_(rates.draws_with(true_tox, doses)),
      known_(known) {
  dlt_times_.reserve(doses);
  for (int dose = 0; dose < doses; ++dose) {
    dlt_times_.emplace_back(true_tox[dose], accrual.late_share);
  }
}

void Outcomes::start(std::uint64_t key, std::vector<PatientRecord>* records) {
  key_ = key;
  records_ = records;
  draws_all_ = records != nullptr || accrual_.not_evaluable > 0;
  // With `halt`, the order of two outcomes can decide an exclusion. A review begins with an
  // outcome.
  uses_bounds_ = !draws_all_ && !accrual_.halt && accrual_.review == 0;
  ends_.clear();
  responses_.clear();
  not_evaluable_ = 0;
}

[[gnu::noinline]] void Outcomes::record(int patient, Assessment outcome, bool response,
                                        double length) {
  const int cohort = known_.cohort_of(patient);
  records_->push_back({std::max(cohort, 0), known_.dose_of(patient), outcome, response,
                       known_.start_of(patient), length, cohort == Known::kBackfill});
}

double Outcomes::exact_time(const End& end) const {
  if (!end.is_bound) return end.time;
  const std::uint64_t draw = first_draw(random_word(key_, end.patient));
  const double length =
      accrual_.window * dlt_times_[known_.dose_of(end.patient)].share_of_window(draw);
  return known_.start_of(end.patient) + length;
}

[[gnu::noinline]] void Outcomes::make_next_exact() {
  const End& end = ends_.next();
  ends_.postpone_next({exact_time(end), end.patient, end.outcome, false});
}

double Outcomes::last_time() const {
  const End* end = ends_.last();
  double last = end->time;
  for (; end->time + slack_ > last; --end) {
    if (end->is_bound) last = std::max(last, exact_time(*end));
  }
  return last;
}

}  // namespace i3p3
