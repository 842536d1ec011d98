// Where a real trial left its design. Each cohort is judged on what was known when it began.
#include "core/advice/advice.h"

namespace i3p3::advice {
namespace {

// Tells whether the data leave it open what the design knew at a patient's first dose.
class Hindsight {
 public:
  explicit Hindsight(const Record& patients) : patients_(patients) {
    undated_ = rows_where(
        patients, [](const Patient& one) { return !one.dated() || !has_dated_outcome(one); });
    toxic_backfill_ = rows_where(patients, is_toxic_backfill);
  }

  bool needed(int row, const Decider& decider) const {
    if (!decider.uses_time()) return false;
    if (decider.decides_early() && row > 0 && !patients_[row].dated()) return true;
    for (const int earlier : decider.decides_early() ? undated_ : toxic_backfill_) {
      if (earlier >= row) break;
      const Patient& patient = patients_[earlier];
      const double elapsed = patient.days_since_dose(patients_[row].start);
      if (std::isnan(elapsed)) return true;
      if (!(elapsed >= patient.window) && !has_dated_outcome(patient)) return true;
    }
    return false;
  }

 private:
  static bool has_dated_outcome(const Patient& patient) {
    return patient.evaluable ? !patient.has_dlt() || !std::isnan(patient.dlt_day)
                             : !std::isnan(patient.days_until_leaving());
  }
  static bool is_toxic_backfill(const Patient& patient) {
    return patient.backfill && patient.dlt == Answer::kYes;
  }

  const Record& patients_;
  std::vector<int> undated_;
  std::vector<int> toxic_backfill_;
};

class CohortReview {
 public:
  // `then` has the recent patients when the cohort began, and `later` when the next one did.
  CohortReview(const Replay& replay, int number, const Record& then, const Record& later,
               Remarks remarks)
      : replay_(replay),
        number_(number),
        cohort_(replay.cohorts()[number - 1]),
        state_(replay.after(number - 1)),
        moved_(state_.moved_to(cohort_.dose)),
        // With a size drawn at random, titration's last patient may have been a whole cohort.
        planned_(std::count(state_.sizes.begin(), state_.sizes.end(), 0) > 0 ? moved_ : state_),
        then_(then),
        later_(later),
        remarks_(remarks) {}

  // `highest` is the highest dose that had been given before the cohort.
  Verdict run(const Hindsight& hindsight, int highest, const Closure& closure) {
    if (hindsight.needed(cohort_.first_row, state_.stage->decider())) {
      certainty_ = Certainty::kHindsight;
    }
    const bool told_of_exclusion = !is_above_limit() && !check_wait() && check_dose(closure.doses);
    if (closure.doses[cohort_.dose]) {
      certainty_ = closure.dated ? Certainty::kSure : Certainty::kHindsight;
      add("closed_dose", Verdict::kExcludedDose);
    }
    certainty_ = Certainty::kSure;
    if (!told_of_exclusion) check_patients();
    check_skipping(highest);
    if (state_.stage->decider().rolls() && planned_.trial.phase == Phase::kCohorts) {
      check_joining(hindsight);
    } else {
      check_size();
    }
    return verdict_;
  }

 private:
  // The verdict is that of the first departure that is certain.
  Remark& add(const char* code, Verdict verdict) {
    if (verdict_ == Verdict::kFollowed || verdict_ == Verdict::kUncertain) {
      verdict_ = certainty_ == Certainty::kHindsight ? Verdict::kUncertain : verdict;
    }
    Remark& remark = remarks_.add_at(code, cohort_.dose);
    remark.cohort = number_;
    remark.certainty = certainty_;
    return remark;
  }

  // That is a departure of each patient; see review_limits().
  bool is_above_limit() const {
    const int own = state_.stage->own_dose(cohort_.dose);
    return own >= state_.limit.allowed && state_.result.held == own;
  }

  // Returns whether the design called for a wait.
  bool check_wait() {
    const int current = current_dose(then_);
    const bool too_soon = !state_.stage->decider().decides_early() &&
                          std::any_of(then_.begin(), then_.end(), [&](const Patient& patient) {
                            return patient.pending() && patient.main() && patient.dose == current;
                          });
    if (!too_soon && state_.result.wait == Wait::kNone) return false;
    const Patient& first = replay_.patients()[cohort_.first_row];
    if (first.dated() && first.has_window()) {
      add(too_soon ? "began_before_outcome" : "began_in_wait", Verdict::kTooSoon).value =
          first.start;
    } else {
      add(too_soon ? "treated_before_outcome" : "treated_in_wait", Verdict::kTooSoon);
    }
    return true;
  }

  // Returns whether the dose was excluded.
  bool check_dose(const DoseSet& closed) {
    if (!state_.stage->decider().uses_time() && !pending_rows(then_).empty()) {
      certainty_ = Certainty::kOnKnownOutcomes;
    }
    if (!planned_.trial.running()) {
      add("after_stop", Verdict::kAfterStop);
    } else if (cohort_.dose != planned_.next_dose()) {
      const Verdict verdict =
          cohort_.dose > planned_.next_dose() ? Verdict::kHigher : Verdict::kLower;
      add(number_ == 1 ? "other_start" : "other_dose", verdict).other_dose =
          closed[planned_.next_dose()] ? kNoDose : planned_.next_dose();
    }
    const bool excluded = cohort_.dose >= moved_.excluded_from();
    if (excluded) add("excluded_dose", Verdict::kExcludedDose);
    return excluded;
  }

  // The dose may have been excluded while the cohort was being filled.
  void check_patients() {
    const std::vector<int> rows = rows_where(later_, [&](const Patient& patient) {
      return patient.cohort == number_ &&
             cohort_.dose >= replay_.log().excluded_at_dosing(patient.row);
    });
    if (!rows.empty()) add("patient_at_excluded_dose", Verdict::kExcludedDose).rows = rows;
  }

  // A model with `max_increase` may itself pass over doses.
  void check_skipping(int highest) {
    if (cohort_.first_row == 0) return;
    const Stage& stage = *planned_.stage;
    const int reached =
        std::max({highest, replay_.after(0).next_dose() - 1, planned_.next_dose() - 1});
    const int skipped = stage.doses_below(cohort_.dose) - stage.doses_below(reached + 1);
    if (skipped > 0) add("skipped_doses", Verdict::kHigher).n = skipped;
  }

  // The rolling six decides for each patient. Without dates, only one too many is sure to be wrong.
  void check_joining(const Hindsight& hindsight) {
    std::vector<int> rows;
    for (int row = cohort_.first_row + 1; row <= cohort_.last_row; ++row) {
      const int excluded_from = replay_.log().excluded_at_dosing(row);
      if (replay_.patients()[row].cohort != number_ || cohort_.dose >= excluded_from) continue;
      const Decided then = replay_.decide(number_, replay_.known_before(row), excluded_from);
      const Stage& stage = *then.state.stage;
      const bool full = then.known.treated(stage.own_dose(cohort_.dose)).n >= stage.sizes().front();
      const bool judged = then.cohort == number_ && then.state.result.step.ruled &&
                          !hindsight.needed(row, stage.decider());
      if (full || (judged && !then.state.may_fill)) rows.push_back(row);
    }
    if (!rows.empty()) add("joined_wrongly", Verdict::kOtherSize).rows = rows;
  }

  // A cohort may be short while it is still filling, and once the design ends it early.
  bool may_be_short() const {
    const State& after = replay_.after(number_);
    if (after.stage->own_dose(cohort_.dose) >= after.limit.allowed) return true;
    if (after.excluded_from() <= cohort_.dose || state_.stage->decider().rolls()) return true;
    if (number_ == replay_.count()) return !std::isnan(replay_.as_of());
    return !after.may_fill && replay_.patients()[replay_.cohorts()[number_].first_row].dated();
  }

  // In 3+3, one number often stands for all six patients at a dose. That follows the design if the
  // first three had finished, and called for the others.
  bool is_two_turns() const {
    const Stage& stage = *planned_.stage;
    const int size = stage.sizes().front();
    if (!stage.design().tops_up() || planned_.sizes != std::vector{size}) return false;
    Record own;
    std::copy_if(later_.begin(), later_.end(), std::back_inserter(own),
                 [&](const Patient& one) { return one.cohort == number_ && one.evaluable; });
    const int rest = static_cast<int>(own.size()) - size;
    if (rest <= 0 || rest > size || (rest < size && !may_be_short())) return false;
    Counts turn{};
    for (int i = 0; i < size; ++i) {
      if (known_on(own[i], own[size].start).pending()) return false;
      add_counts(turn, make_counts(1, own[i].has_dlt()));
    }
    Trial trial = moved_.trial;
    stage.design().advance(trial, stage.own_dose(cohort_.dose), turn);
    return stage.dose_of(trial.next) == cohort_.dose;
  }

  void check_size() {
    int size = 0;
    bool toxicity = false;
    for (const Patient& patient : later_) {
      if (patient.cohort != number_) continue;
      size += static_cast<int>(patient.evaluable);
      toxicity = toxicity || patient.dlt == Answer::kYes || patient.moderate == Answer::kYes;
    }
    const auto is_one_of = [size](const std::vector<int>& sizes) {
      return std::find(sizes.begin(), sizes.end(), size) != sizes.end();
    };
    if (planned_.sizes.empty() || is_one_of(planned_.sizes) || is_two_turns()) return;
    if (is_one_of(replay_.sizes_after(number_ - 1)) && size > 0) return;
    // If the size drawn was 1, titration's last patient was a whole cohort, and this one is new.
    if (std::count(state_.sizes.begin(), state_.sizes.end(), 0) > 0) {
      const State ended = state_.with_cohort_ended();
      if (ended.next_dose() == cohort_.dose && is_one_of(ended.sizes)) return;
    }
    const bool too_small =
        !state_.sizes.empty() && size < *std::max_element(state_.sizes.begin(), state_.sizes.end());
    if (too_small && may_be_short()) return;

    // The patient who ends titration may be listed together with those who fill the cohort.
    const Stage& stage = *planned_.stage;
    const bool ends_titration = planned_.trial.phase == Phase::kTitrating &&
                                (toxicity || cohort_.dose == stage.doses().back());
    const bool whole = stage.random_sizes() ? is_one_of(stage.sizes()) : size == stage.sizes()[0];
    if (ends_titration && (whole || (size < stage.sizes()[0] && may_be_short()))) return;
    Remark& remark = add("other_size", Verdict::kOtherSize);
    remark.n = size;
    remark.counts = planned_.sizes;
  }

  const Replay& replay_;
  int number_;
  const Cohort& cohort_;
  const State& state_;
  State moved_;
  const State& planned_;
  const Record& then_;
  const Record& later_;
  Remarks remarks_;
  Certainty certainty_ = Certainty::kSure;
  Verdict verdict_ = Verdict::kFollowed;
};

// The code of a limit that backfill at `dose` is past whatever was pending, or null.
const char* broken_limit(const Decided& decided, int dose) {
  const Stage& stage = *decided.state.stage;
  const Backfill& backfill = *stage.decider().backfill();
  const int own = stage.own_dose(dose);
  if (dose >= decided.state.current_dose()) return "backfill_not_below";
  if (own < backfill.lowest_dose()) return "backfill_too_low";
  if (backfill.reached_total(decided.known)) return "backfill_past_total";
  if (decided.known.treated(own).n >= stage.design().max_at_dose()) return "backfill_at_full_dose";
  return nullptr;
}

void review_backfill(const Replay& replay, int row, const Hindsight& hindsight, Remarks remarks) {
  const Record& patients = replay.patients();
  const Patient& patient = patients[row];
  const Snapshot then = replay.known_before(row);
  const int cohorts = latest_cohort(then.patients);
  const int excluded_from = replay.log().excluded_at_dosing(row);
  const auto plans_backfill = [](const Decided& rules) {
    return rules.state.stage->decider().backfill().has_value();
  };
  // Without dates, only a broken limit is sure to be wrong.
  const auto allows = [&](const Decided& rules) {
    if (!plans_backfill(rules)) return false;
    const bool dated = patient.dated() && !hindsight.needed(row, rules.state.stage->decider());
    return dated ? patient.dose == rules.backfill_dose() : !broken_limit(rules, patient.dose);
  };
  const Decided decided = replay.decide(cohorts, then, excluded_from);
  if (patient.dose >= then.limit.allowed) return;
  // An amendment from the next cohort may not yet have held on that day.
  if (allows(decided) || allows(replay.decide_unamended(cohorts, then, excluded_from))) return;
  if (!plans_backfill(decided)) {
    if (patient.dose >= excluded_from) {
      remarks.add_for("patient_at_excluded_dose", patients, {row});
    } else if (replay.protocol().backfills()) {
      remarks.add_for("backfill_not_planned", patients, {row});
    }
    return;
  }
  const int open = decided.backfill_dose();
  const char* limit = open == kNoDose ? broken_limit(decided, patient.dose) : "backfill_other_dose";
  Remark& remark = remarks.add(limit != nullptr ? limit : "backfill_not_open");
  remark.rows = {row};
  remark.other_dose = open;
}

}  // namespace

std::vector<Verdict> review_conduct(const Replay& replay, const Record& recorded, Remarks remarks) {
  const Record& patients = replay.patients();
  const Hindsight hindsight(patients);
  Snapshot then = replay.known_after(0);
  std::vector<Verdict> verdicts;
  int highest = kNoDose;
  for (int cohort = 1, row = 0; cohort <= replay.count(); ++cohort) {
    for (; row < replay.cohorts()[cohort - 1].first_row; ++row) {
      highest = std::max(highest, patients[row].dose);
    }
    Snapshot later = replay.known_after(cohort);
    CohortReview review(replay, cohort, then.patients, later.patients, remarks);
    verdicts.push_back(review.run(hindsight, highest, closure_before(replay, recorded, cohort)));
    then = std::move(later);
  }
  for (const int row : rows_where(patients, [](const Patient& one) { return one.backfill; })) {
    review_backfill(replay, row, hindsight, remarks);
  }
  const auto enrolled =
      static_cast<int>(rows_where(patients, [](const Patient& one) { return one.main(); }).size());
  const int n_max = replay.now().stage->design().n_max();
  if (enrolled > n_max) {
    Remark& remark = remarks.add("too_many_patients");
    remark.n = enrolled;
    remark.counts = {n_max};
  }
  return verdicts;
}

}  // namespace i3p3::advice
