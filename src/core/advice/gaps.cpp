// Staggered dosing in a real trial: the gap before the next patient, and patients dosed too soon.
#include "core/advice/advice.h"

namespace i3p3::advice {
namespace {

// Follows the main cohorts' patients in the order of their first doses.
class Dosing {
 public:
  explicit Dosing(const Replay& replay) : replay_(replay) {}

  // The row of the latest patient.
  int latest() const { return latest_; }
  // The days that must follow the first dose of the patient who comes `ahead` places after that.
  double gap(int ahead = 0) const {
    return stage_->decider().stagger().gap_after({order_.dosed + ahead, order_.first_at_dose});
  }

  void begin_cohort(int cohort, int dose) {
    const State before = replay_.after(cohort - 1).moved_to(dose);
    stage_ = before.stage;
    const int own = stage_->own_dose(dose);
    const bool same_dose = latest_ >= 0 && replay_.patients()[latest_].dose == dose;
    if (!same_dose || !stage_->decider().continues_cohort(before.trial, own)) {
      order_ = DosingOrder::of_new_cohort(before.trial, own);
    }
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
      if (stage_->design().tops_up() && evaluable_ == stage_->sizes().front()) {
        order_ = {0, false};
        evaluable_ = 0;
      }
      visit(patient);
      ++order_.dosed;
      evaluable_ += static_cast<int>(patient.evaluable);
      latest_ = patient.row;
    }
  }

 private:
  const Replay& replay_;
  const Stage* stage_ = nullptr;
  DosingOrder order_;
  int evaluable_ = 0;
  int latest_ = -1;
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
  int offered = advice.most_places;
  for (const int size : advice.sizes) offered = fills ? offered : std::max(offered, size);
  for (int ahead = 1; ahead < offered; ++ahead) gap.later.push_back(dosing.gap(ahead));
  if (dosing.gap() == 0) return gap;
  const Patient& latest = replay.patients()[dosing.latest()];
  const Elapsed elapsed = since_first_dose(latest, replay.as_of());
  if (!latest.longer(dosing.gap(), elapsed.days)) return gap;
  if (elapsed.exact) {
    gap.days = dosing.gap();
    gap.left = std::ceil(gap.days - elapsed.days - latest.slack());
    gap.after = latest.row;
  } else {
    Remark& remark = remarks.add("gap_not_checked");
    remark.rows = {latest.row};
    remark.value = dosing.gap();
  }
  return gap;
}

void review_gaps(const Replay& replay, std::vector<Verdict>& verdicts, Remarks remarks) {
  if (!replay.protocol().staggers()) return;
  Dosing dosing(replay);
  dosing.follow([&](const Patient& patient) {
    if (dosing.gap() == 0) return;
    const double days = replay.patients()[dosing.latest()].days_since_dose(patient.start);
    if (!patient.longer(dosing.gap(), days)) return;
    Remark& remark = remarks.add("dosed_in_gap");
    remark.cohort = patient.cohort;
    remark.rows = {patient.row};
    remark.n = static_cast<int>(days);
    remark.value = dosing.gap();
    Verdict& verdict = verdicts[patient.cohort - 1];
    if (verdict == Verdict::kFollowed || verdict == Verdict::kUncertain)
      verdict = Verdict::kTooSoon;
  });
}

}  // namespace i3p3::advice
