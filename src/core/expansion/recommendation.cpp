#include "core/expansion/recommendation.h"

namespace i3p3 {
namespace {

Candidate scored(const Choice& choice, const Evidence& evidence, bool paired) {
  Candidate candidate;
  candidate.evidence = evidence;
  candidate.patients = static_cast<int>(evidence.scored.total());
  if (candidate.patients > 0 && paired) candidate.score = choice.observed_score(evidence.scored);
  return candidate;
}

Barrier barrier_of(const ArmSummary& arm, ArmStatus totals, bool lower_is_toxic) {
  if (is_closed(arm.status)) return Barrier::kClosed;
  if (totals == ArmStatus::kToxic) return Barrier::kToxicTotals;
  if (lower_is_toxic) return Barrier::kAboveToxicTotals;
  if (totals == ArmStatus::kFutile) return Barrier::kFutileTotals;
  return arm.safety == DoseSafety::kInDoubt ? Barrier::kInDoubt : Barrier::kNone;
}

}  // namespace

Recommendation recommend(const Expansion& expansion, const std::vector<ArmSummary>& arms,
                         const ChoiceLimits& limits) {
  Recommendation result;
  result.fewest = limits.fewest;
  result.candidates.reserve(arms.size());
  bool lower_is_toxic = false;
  int rivals = 0;
  for (const ArmSummary& arm : arms) {
    const ArmStatus totals = look_at_totals(expansion.bounds, arm.totals).status;
    Candidate candidate = scored(expansion.choice, arm.evidence, limits.paired);
    candidate.barrier =
        limits.asked[arm.dose] ? barrier_of(arm, totals, lower_is_toxic) : Barrier::kNotAsked;
    lower_is_toxic = lower_is_toxic || totals == ArmStatus::kToxic;
    rivals += static_cast<int>(candidate.barrier == Barrier::kNone);
    result.candidates.push_back(candidate);
  }

  // The only candidate needs no score, unless the rules ask it to show responses.
  const bool by_safety_alone = rivals == 1 && !expansion.uses_responses;
  std::vector<std::optional<double>> scores(arms.size());
  for (std::size_t i = 0; i < arms.size(); ++i) {
    Candidate& candidate = result.candidates[i];
    const int watched = candidate.evidence.watched;
    if (by_safety_alone) candidate.patients = watched;
    if (expansion.bounds.limits_toxicity())
      candidate.patients = std::min(candidate.patients, watched);
    if (candidate.barrier == Barrier::kNone && candidate.patients < limits.fewest) {
      candidate.barrier = Barrier::kTooFew;
    }
    if (candidate.barrier == Barrier::kNone) scores[i] = by_safety_alone ? 0 : candidate.score;
    if (candidate.barrier == Barrier::kNone || candidate.barrier >= Barrier::kInDoubt) {
      result.status = Recommendation::Status::kUndetermined;
    }
  }
  const int chosen = expansion.choice.choose(scores);
  if (chosen != kNoDose) {
    result.status = Recommendation::Status::kRecommended;
    result.dose = arms[chosen].dose;
  }
  return result;
}

}  // namespace i3p3
