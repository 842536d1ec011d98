#include "core/advice/leaders.h"

#include "core/advice/advice.h"

namespace i3p3::advice {
namespace {

// A dose that was given without the design's advice clears the levels below it too.
int most_cleared(const Replay& replay) {
  int most = 0;
  for (int cohort = 1; cohort <= replay.count(); ++cohort) {
    const State& state = replay.after(cohort);
    if (cohort > 1) most = std::max(most, replay.cohorts()[cohort - 1].dose);
    if (cohort < replay.count()) most = std::max(most, state.next_dose());
  }
  return most;
}

// Of a part that has every outcome, and has decided on them.
Clearance decided_clearance(const State& state, const Limit& limit) {
  const int open = state.trial.has_no_dose() ? 0 : state.excluded_from();
  if (!state.trial.running()) return stopped_clearance(state.mtd(state.trial), open, limit);
  const int dose = state.is_held() ? state.current_dose() : state.next_dose();
  return running_clearance(std::max(dose, 0), open, limit);
}

int cleared_after_wait(const Advice& advice) {
  if (!advice.awaits() || advice.places > 0) return kMaxDoses;
  int most = 0;
  for (const Future& future : advice.futures.cases) {
    most = std::max(most, decided_clearance(future.state, advice.replay.limit()).cleared);
  }
  return most;
}

// The levels that the design's advice left cleared for a cohort that departed from it; kMaxDoses
// for any other cohort. After a DLT, the outcomes that were not awaited could have withdrawn one.
int cleared_without(const Advice& advice, int cohort) {
  const Replay& replay = advice.replay;
  const State& state = replay.after(cohort - 1);
  const Verdict verdict = advice.verdicts[cohort - 1];
  if (verdict == Verdict::kHigher || verdict == Verdict::kAfterStop) {
    return decided_clearance(state, {}).cleared;
  }
  if (verdict != Verdict::kTooSoon) return kMaxDoses;
  const int dose = cohort > 1 ? replay.cohorts()[cohort - 2].dose : 0;
  const auto had_dlt = [&](const Patient& one) {
    return one.dose == dose && one.cohort < cohort && one.has_dlt();
  };
  const bool any_dlt = std::any_of(replay.patients().begin(), replay.patients().end(), had_dlt);
  const int below = std::max(state.stage->doses_below(dose) - 1, 0);
  return any_dlt ? state.stage->dose_of(below) : dose;
}

// A running part clears a level for as long as it stays above it. One that has ended can have
// cleared its last dose too.
std::vector<int> cleared_by_departure(const Advice& advice) {
  const std::vector<Cohort>& cohorts = advice.replay.cohorts();
  std::vector<int> by(advice.replay.protocol().doses());
  int cleared = kMaxDoses;  // by each of the cohorts from this one on
  for (int cohort = advice.replay.count(); cohort > 0; --cohort) {
    cleared = std::min(cleared, cohorts[cohort - 1].dose + (advice.clearance.ended ? 1 : 0));
    for (int dose = cleared_without(advice, cohort); dose < cleared; ++dose) {
      by[dose] = std::max(by[dose], cohort);
    }
  }
  return by;
}

// With or without those who were dosed on that very day.
std::optional<Clearance> clearance_on(double day, bool after_dosing, const Protocol& protocol,
                                      const Record& record, Request request) {
  Record dosed;
  for (const Patient& patient : record) {
    if (patient.expansion) continue;
    if (!patient.dated()) return std::nullopt;
    if (patient.start < day || (after_dosing && patient.start == day)) dosed.push_back(patient);
  }
  if (!request.leaders->on(day)) return std::nullopt;
  request.as_of = day;
  request.rewind = true;
  try {
    const Advice advice = advise(protocol, dosed, request);
    const bool dated =
        !std::isnan(advice.state().stage->window()) && undated_outcomes(advice, dosed).empty();
    return dosed.empty() || dated ? std::optional(advice.clearance) : std::nullopt;
  } catch (const BadRecord&) {
    return std::nullopt;
  }
}

}  // namespace

Leaders::Leaders(PartLink link, std::vector<ClearanceHistory> histories)
    : link_(std::move(link)), histories_(std::move(histories)) {
  require(histories_.size() == link_.needs().size(), "the leading parts");
}

Limit Leaders::latest(double day) const {
  return on(day).value_or(link_.limit([&](std::size_t i) { return histories_[i].today; }));
}

std::optional<Limit> Leaders::on(double day, Clearance DayClearance::*when) const {
  for (const ClearanceHistory& history : histories_) {
    if (std::isnan(day) || history.on_day.count(day) == 0) return std::nullopt;
  }
  return link_.limit([&](std::size_t i) { return histories_[i].on_day.at(day).*when; });
}

Limit Leaders::at_dosing(const Patient& patient) const {
  if (const std::optional<Limit> after = on(patient.start)) {
    const Limit before = on(patient.start, &DayClearance::before_dosing).value_or(*after);
    const auto [tighter, wider] = std::minmax(
        *after, before,
        [](const Limit& one, const Limit& other) { return one.allowed < other.allowed; });
    return patient.dose < tighter.allowed ? tighter : wider;
  }
  Limit limit = latest(kUnknown);
  if (!link_.together()) return limit;
  const auto allowed_by = [&](auto cleared) {
    return link_.limit([&](std::size_t i) { return Clearance{cleared(histories_[i])}; }).allowed;
  };
  const int most = allowed_by([](const ClearanceHistory& one) { return one.most_cleared; });
  const int always = allowed_by([](const ClearanceHistory& /*one*/) { return 0; });
  const int given = std::min(patient.dose + 1, most);
  limit.possible = std::max(limit.possible, given);
  limit.allowed = std::min(limit.possible, limit.stays ? std::max(given, always) : most);
  return limit;
}

Clearance clearance_of(const Advice& advice) {
  const Replay& replay = advice.replay;
  const State& state = advice.state();
  const bool unsafe = advice.action == Action::kStop && state.trial.has_no_dose();
  const int open = unsafe ? 0 : advice.lowest_with(DoseStatus::kExcluded);
  const bool fills = advice.places > 0;
  if (advice.action == Action::kStop && !fills && pending_rows(replay.patients()).empty()) {
    return stopped_clearance(advice.selection.mtd, open, replay.limit());
  }
  if (advice.action == Action::kTreat && !fills && state.started()) {
    return running_clearance(advice.dose, open, replay.limit());
  }
  const bool has_decided = !rows_where(replay.patients(), [&](const Patient& patient) {
                              return patient.main() && patient.cohort < replay.count();
                            }).empty();
  return running_clearance(has_decided ? replay.cohorts().back().dose : 0, open, replay.limit());
}

ClearanceHistory history_of(const Advice& today, const Record& record, const Request& request,
                            const std::vector<double>& days, const std::function<void()>& poll) {
  ClearanceHistory history{today.clearance};
  history.most_cleared = std::max(history.today.cleared, most_cleared(today.replay));
  history.cleared_after_wait = cleared_after_wait(today);
  history.cleared_by_departure = cleared_by_departure(today);
  for (const double day : days) {
    poll();
    const auto on_day = [&](bool after_dosing) {
      return clearance_on(day, after_dosing, today.replay.protocol(), record, request);
    };
    const std::optional<Clearance> after = day >= request.as_of ? history.today : on_day(true);
    if (!after) continue;
    const bool doses = std::any_of(record.begin(), record.end(),
                                   [day](const Patient& one) { return one.start == day; });
    history.on_day.emplace(day,
                           DayClearance{doses ? on_day(false).value_or(*after) : *after, *after});
  }
  return history;
}

void review_limits(const Advice& advice, const Leaders& leaders, std::vector<Verdict>& verdicts,
                   Remarks remarks) {
  std::vector<int> undated;
  std::vector<int> unchecked;
  std::vector<int> too_soon;
  for (const Patient& patient : advice.patients) {
    const std::optional<Limit> known = leaders.on(patient.start);
    if (patient.dose >= leaders.at_dosing(patient).allowed) {
      remarks.add_at("above_limit", patient.dose).rows = {patient.row};
      if (!patient.expansion && patient.cohort > 0) verdicts[patient.cohort - 1] = Verdict::kHigher;
    } else if (!known) {
      (patient.dated() ? unchecked : undated).push_back(patient.row);
    }
    if (patient.expansion && !known.value_or(advice.replay.limit()).final) {
      too_soon.push_back(patient.row);
    }
  }
  if (!too_soon.empty()) remarks.add("expansion_before_leaders").rows = too_soon;
  if (!unchecked.empty()) remarks.add("leaders_undated").rows = unchecked;
  if (!undated.empty()) remarks.add("limit_not_checked").rows = undated;
}

}  // namespace i3p3::advice
