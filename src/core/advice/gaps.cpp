// Staggered dosing in a real trial: the gap before the next patient, and patients dosed too soon.
#include <utility>

#include "core/advice/advice.h"

namespace i3p3::advice {
namespace {

// The days that must pass after the first dose of the patient in `row`.
struct Watch {
  int row;
  double days;
};

// Follows the main cohorts' patients in the order of their first doses.
class Dosing {
 public:
  explicit Dosing(const Replay& replay) : replay_(replay) {}

  // Those that the next patient must wait for. Each holds for all later patients of the cohort, so
  // one who is dosed too soon does not end the sentinel's.
  const std::vector<Watch>& watches() const { return watches_; }
  // The gap after the patient who comes `ahead` places after the latest.
  double gap(int ahead) const {
    return stage_->decider().stagger().gap_after({order_.dosed + ahead, order_.first_at_dose});
  }
  // The cohorts that seem to be the rest of the one before.
  const std::vector<int>& split_cohorts() const { return split_; }

  void begin_cohort(int cohort, int dose) {
    const State before = replay_.after(cohort - 1).moved_to(dose);
    stage_ = before.stage;
    const int own = stage_->own_dose(dose);
    const bool same_dose = dose == std::exchange(dose_, dose);
    const bool continues = same_dose && stage_->decider().continues_cohort(before.trial, own);
    const bool split = same_dose && !continues && cohort <= replay_.count() && !watches_.empty() &&
                       evaluable_ == 1 && is_short(cohort - 1);
    if (split) split_.push_back(cohort);
    if (!continues && !split) restart(DosingOrder::of_new_cohort(before.trial, own));
    evaluable_ = 0;
  }

  // Calls visit(patient) before each is counted. In 3+3, one number often stands for both cohorts
  // at a dose.
  template <class Visit>
  void follow(Visit visit) {
    int cohort = 0;
    for (const Patient& patient : replay_.patients()) {
      if (patient.cohort == 0) continue;
      if (patient.cohort != cohort) begin_cohort(cohort = patient.cohort, patient.dose);
      if (stage_->design().tops_up() && evaluable_ == stage_->sizes().front()) restart({0, false});
      visit(patient);
      ++order_.dosed;
      evaluable_ += static_cast<int>(patient.evaluable);
      if (gap(0) > 0) watches_.push_back({patient.row, gap(0)});
    }
  }

 private:
  void restart(DosingOrder order) {
    order_ = order;
    watches_.clear();
    evaluable_ = 0;
  }

  // Did the next cohort begin when this one had a single patient, fewer than planned, and there was
  // no reason to end it?
  bool is_short(int cohort) const {
    const std::vector<int> then =
        rows_where(replay_.known_after(cohort).patients,
                   [&](const Patient& one) { return one.main() && one.cohort == cohort; });
    const std::vector<int>& sizes = replay_.after(cohort - 1).sizes;
    return then.size() == 1 && replay_.after(cohort).may_fill &&
           std::all_of(sizes.begin(), sizes.end(), [](int size) { return size > 1; });
  }

  const Replay& replay_;
  const Stage* stage_ = nullptr;
  int dose_ = kNoDose;
  DosingOrder order_;
  int evaluable_ = 0;
  std::vector<Watch> watches_;
  std::vector<int> split_;
};

// The days since a patient's first dose, and whether the data say so or only give a lower bound.
struct Elapsed {
  double days;
  bool exact;
};

Elapsed since_first_dose(const Patient& patient, double as_of) {
  const double days = patient.days_since_dose(as_of);
  if (!std::isnan(days)) return {days, true};
  const double followed = patient.evaluable && patient.dlt == Answer::kNo ? patient.window : 0;
  return {std::fmax(followed, patient.followup), patient.pending() && patient.followup >= 0};
}

}  // namespace

Gap gap_of(const Advice& advice, Remarks remarks) {
  const Replay& replay = advice.replay;
  const bool fills = advice.places > 0 || advice.most_places > 0;
  if (!replay.protocol().staggers() || (!fills && advice.action != Action::kTreat)) return {};
  Dosing dosing(replay);
  dosing.follow([](const Patient& /*patient*/) {});
  if (!fills) dosing.begin_cohort(replay.count() + 1, advice.dose);

  Gap gap;
  const std::vector<int> sizes = fills ? std::vector{advice.most_places} : advice.sizes;
  const int offered = sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
  for (int ahead = 1; ahead < offered; ++ahead) gap.later.push_back(dosing.gap(ahead));
  const Watch* unchecked = nullptr;
  for (const Watch& watch : dosing.watches()) {
    const Patient& patient = replay.patients()[watch.row];
    const Elapsed elapsed = since_first_dose(patient, replay.as_of());
    if (!patient.longer(watch.days, elapsed.days)) continue;
    const double left = std::ceil(watch.days - elapsed.days - patient.slack());
    if (!elapsed.exact) {
      unchecked = &watch;
    } else if (left >= gap.left) {
      gap = {left, watch.days, watch.row, gap.later};
    }
  }
  if (unchecked != nullptr) {
    Remark& remark = remarks.add("gap_not_checked");
    remark.rows = {unchecked->row};
    remark.value = unchecked->days;
  }
  return gap;
}

void review_gaps(const Replay& replay, std::vector<Verdict>& verdicts, Remarks remarks) {
  if (!replay.protocol().staggers()) return;
  Dosing dosing(replay);
  dosing.follow([&](const Patient& patient) {
    const auto days_after = [&](const Watch& watch) {
      return replay.patients()[watch.row].days_since_dose(patient.start);
    };
    const auto broken =
        std::find_if(dosing.watches().begin(), dosing.watches().end(),
                     [&](const Watch& one) { return patient.longer(one.days, days_after(one)); });
    if (broken == dosing.watches().end()) return;
    Remark& remark = remarks.add("dosed_in_gap");
    remark.cohort = patient.cohort;
    remark.rows = {patient.row};
    remark.counts = {broken->row + 1};
    remark.n = static_cast<int>(days_after(*broken));
    remark.value = broken->days;
    Verdict& verdict = verdicts[patient.cohort - 1];
    if (verdict == Verdict::kFollowed || verdict == Verdict::kUncertain) {
      verdict = Verdict::kInGap;
    }
  });
  for (const int cohort : dosing.split_cohorts()) {
    remarks.add("sentinel_apart").cohort = cohort - 1;
  }
}

}  // namespace i3p3::advice
