#include "core/calendar/arm_runner.h"

namespace i3p3 {
namespace {

std::uint64_t leaving_draw(std::uint64_t word) { return first_draw(random_word(word, 0)); }

}  // namespace

ArmRunner::ArmRunner(const Expansion& rules, const Accrual& accrual, int doses,
                     const double* true_tox, const ArmRates& rates)
    : rules_(rules),
      accrual_(accrual),
      instant_(kInstant * accrual.window),
      longest_(rules.uses_responses ? accrual.response_days : accrual.window),
      counts_failures_(rules.counts_failures && rules.uses_responses && accrual.not_evaluable > 0),
      leaving_cut_(draws_below(accrual.not_evaluable)),
      draws_(rates.draws_with(rates.event, doses)),
      arrivals_(accrual.gaps, accrual.expansion_gap) {
  for (int dose = 0; dose < doses; ++dose) {
    event_times_.emplace_back(rates.event[dose], accrual.late_share);
    if (!rules.monitors_dlt) dlt_times_.emplace_back(true_tox[dose], accrual.late_share);
  }
}

inline ArmState ArmRunner::state_of(const TimedArm& arm, const ArmTotals& totals) const {
  return looks_from(rules_.bounds, arm.look, [&](int /*patients*/) { return totals; });
}

// An arm cannot close on the way to a look if it would still be open with every outcome known.
inline void ArmRunner::enrol(TimedArm& arm, double now) {
  const std::uint64_t word = random_word(key_, enrolled_);
  const bool evaluable = leaving_cut_ == 0 || leaving_draw(word) >= leaving_cut_;
  const bool event = evaluable && draws_[arm.dose].toxic(word);
  const bool response = evaluable && draws_[arm.dose].responds(word, event);
  arm.patients.push_back({now, word, enrolled_++, evaluable, event, response});
  ArmTotals& totals = arm.in_the_end;
  ++totals.dosed;
  totals.events.n = totals.responses.n += static_cast<int>(evaluable);
  totals.events.seen += static_cast<int>(event);
  totals.responses.seen += static_cast<int>(response);

  const std::vector<Look>& looks = rules_.bounds.looks();
  while (looks[arm.look].n < arm.state.look.n) ++arm.look;
  arm.state = state_of(arm, totals);
  arm.surely_open = arm.state.status == ArmStatus::kOpen && totals.events.n == totals.dosed &&
                    totals.dosed < looks[arm.look].n;
}

// Or to leaving, or to the end of the window.
double ArmRunner::days_to_event(int dose, const Patient& patient) const {
  if (!patient.evaluable) {
    return accrual_.window * draw_share(leaving_draw(patient.word)) / accrual_.not_evaluable;
  }
  return accrual_.window *
         (patient.event ? event_times_[dose].share_of_window(first_draw(patient.word)) : 1);
}

// Takes back the outcomes that are still to come.
ArmTotals ArmRunner::totals_on(const TimedArm& arm, double day) const {
  ArmTotals totals = arm.in_the_end;
  const auto await = [](OutcomeCount& count, bool counted, bool seen) {
    count.n += static_cast<int>(!counted);
    count.seen -= static_cast<int>(seen);
    ++count.pending;
  };
  for (auto one = arm.patients.rbegin(); one != arm.patients.rend(); ++one) {
    const double days = day + instant_ - one->start;
    if (days >= longest_) break;
    const bool pending = days < accrual_.window && days < days_to_event(arm.dose, *one);
    if (pending) await(totals.events, one->evaluable, one->event);
    if (rules_.uses_responses && (pending || one->evaluable)) {
      await(totals.responses, one->evaluable, one->response);
    }
  }
  return totals;
}

// Over the first `n` patients who were dosed. One who left is a failure from the end of the window.
OutcomeCount ArmRunner::responses_with_failures(const TimedArm& arm, int n, double day) const {
  OutcomeCount count{std::min(n, arm.in_the_end.dosed)};
  for (int i = 0; i < count.n; ++i) {
    const Patient& one = arm.patients[i];
    const bool pending = day + instant_ - one.start < (one.evaluable ? longest_ : accrual_.window);
    count.pending += static_cast<int>(pending);
    count.seen += static_cast<int>(!pending && one.response);
  }
  return count;
}

[[gnu::noinline]] ArmState ArmRunner::state_with_failures(const TimedArm& arm, double day) const {
  const ArmTotals totals = totals_on(arm, day);
  const auto first = [&](int n) {
    return ArmTotals{totals.dosed, totals.events, responses_with_failures(arm, n, day)};
  };
  ArmState state = looks_from(rules_.bounds, arm.look, first);
  take_further_looks(state, rules_.bounds, first(totals.dosed), first);
  return state;
}

inline void ArmRunner::judge(double day) {
  const auto is_sure = [](const TimedArm& arm) { return arm.surely_open; };
  if (std::all_of(arms_.begin(), arms_.end(), is_sure)) return;
  for (TimedArm& arm : arms_) {
    if (arm.surely_open) {
      arm.state = state_of(arm, arm.in_the_end);
    } else {
      arm.state =
          counts_failures_ ? state_with_failures(arm, day) : state_of(arm, totals_on(arm, day));
    }
  }
  link_arms(arms_);
}

inline ArmRunner::TimedArm* ArmRunner::next_open_arm() {
  for (std::size_t tried = 0; tried < arms_.size(); ++tried) {
    TimedArm& arm = arms_[turn_];
    if (++turn_ == arms_.size()) turn_ = 0;
    if (arm.state.status == ArmStatus::kOpen) return &arm;
  }
  return nullptr;
}

bool ArmRunner::enrolment_is_over() const {
  return std::all_of(arms_.begin(), arms_.end(), [&](const TimedArm& arm) {
    return is_closed(arm.state.status) || arm.in_the_end.events.n == rules_.bounds.arm_size();
  });
}

// An arm that closed for futility can still prove toxic, and so close those above it.
bool ArmRunner::can_recommend() const {
  bool in_doubt = false;
  for (const TimedArm& arm : arms_) {
    const ArmState& state = arm.state;
    if (is_closed(state.status)) {
      in_doubt = in_doubt || could_be_toxic(state);
    } else if (in_doubt || state.status != ArmStatus::kComplete ||
               state.events.pending + state.responses.pending > 0) {
      return false;
    }
  }
  return true;
}

double ArmRunner::next_outcome_after(double day) const {
  double next = kForever;
  const auto consider = [&](double time) {
    if (time > day + instant_) next = std::min(next, time);
  };
  for (const TimedArm& arm : arms_) {
    for (auto one = arm.patients.rbegin(); one != arm.patients.rend(); ++one) {
      if (one->start + longest_ < day) break;
      if (one->start + accrual_.window > day) consider(one->start + days_to_event(arm.dose, *one));
      if (one->evaluable && rules_.uses_responses) consider(one->start + longest_);
      if (counts_failures_) consider(one->start + accrual_.window);
    }
  }
  return next;
}

// The search starts from the last patient of the arms that stay open, as all of theirs are needed.
double ArmRunner::last_needed_outcome(double from) {
  judge(kForever);
  double day = from;
  for (const TimedArm& arm : arms_) {
    if (is_closed(arm.state.status)) continue;
    const Patient& last = arm.patients.back();
    day = std::max(day,
                   last.start + (rules_.uses_responses ? longest_ : days_to_event(arm.dose, last)));
  }
  for (judge(day); !can_recommend(); judge(day)) {
    day = next_outcome_after(day);
    require(std::isfinite(day), "an expansion waits with nothing pending");
  }
  return day;
}

double ArmRunner::run(std::uint64_t key, const std::vector<int>& doses, double opens) {
  key_ = random_word(key, 0);
  arrivals_.start(random_word(key, 1));
  turn_ = enrolled_ = 0;
  arms_.resize(doses.size());
  for (std::size_t i = 0; i < doses.size(); ++i) {
    TimedArm& arm = arms_[i];
    arm.dose = doses[i];
    arm.patients.clear();
    arm.in_the_end = {};
    arm.look = 0;
    arm.state = state_of(arm, {});
    arm.surely_open = arm.state.status == ArmStatus::kOpen;
  }

  double last_dosed = opens;
  for (double now = opens;;) {
    judge(now);
    if (TimedArm* arm = next_open_arm(); arm != nullptr) {
      enrol(*arm, last_dosed = now);
      now += *arrivals_.take(1);
      continue;
    }
    if (enrolment_is_over()) return last_needed_outcome(last_dosed);
    const double outcome = next_outcome_after(now);
    require(std::isfinite(outcome), "an expansion waits with nothing pending");
    if (accrual_.hold) now = outcome;
    while (now < outcome - instant_) now += *arrivals_.take(1);
  }
}

void ArmRunner::summarise(const std::vector<Evidence>& earlier,
                          std::vector<ArmSummary>& summaries) {
  judge(kForever);
  for (const TimedArm& arm : arms_) {
    ArmSummary& summary = summaries.emplace_back(new_summary(rules_, arm.dose, earlier));
    summary.status = arm.state.status;
    summary.totals = arm.in_the_end;
    if (counts_failures_) summary.totals.responses.n = summary.totals.dosed;
    for (const Patient& one : arm.patients) {
      if (one.evaluable) {
        summary.evidence.add(rules_.choice, observed(one.event), observed(one.response));
      } else {
        summary.evidence.add(rules_.choice, Observation::kNotCounted, rules_.unassessed());
      }
    }
  }
}

// Where the rules monitor another event, a DLT is independent of it.
void ArmRunner::record(std::vector<PatientRecord>& records) const {
  const std::size_t first = records.size();
  records.resize(first + enrolled_);
  for (const TimedArm& arm : arms_) {
    for (const Patient& one : arm.patients) {
      PatientRecord& record = records[first + one.number];
      record.expansion = true;
      record.dose = arm.dose;
      record.response = one.response;
      record.event = one.event;
      record.start = one.start;
      record.length = record.event_length = days_to_event(arm.dose, one);
      bool dlt = one.event;
      if (!rules_.monitors_dlt && one.evaluable) {
        const DltTime& time = dlt_times_[arm.dose];
        const std::uint64_t draw = second_draw(random_word(one.word, 0));
        dlt = draw < time.cut();
        record.length = accrual_.window * (dlt ? time.share_of_window(draw) : 1);
      }
      record.outcome = dlt ? Assessment::kDlt : Assessment::kNoDlt;
      if (!one.evaluable) record.outcome = Assessment::kNotEvaluable;
    }
  }
}

}  // namespace i3p3
