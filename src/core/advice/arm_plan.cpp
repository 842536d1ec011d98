// The arms that the design's rules give in a real trial.
#include <set>

#include "core/advice/advice.h"

namespace i3p3::advice {
namespace {

// A log does not date responses. That of a patient who was dosed up to this many days before the
// expansion began may have been unknown when its arms were chosen.
constexpr double kLongestAssessment = 120;

class ArmPlanner {
 public:
  ArmPlanner(const Stage& stage, const Expansion& rules, int mtd)
      : stage_(stage), rules_(rules), mtd_(stage.own_dose(mtd)) {}

  // response(patient) gives the response that counts.
  template <class Response>
  std::vector<int> arms(const Record& patients, Response response) const {
    std::vector<Evidence> earlier(stage_.design().doses());
    for (const Patient& one : patients) {
      if (one.expansion) continue;
      earlier[stage_.own_dose(one.dose)].add(rules_.choice, Observation::kPending, response(one));
    }
    std::vector<int> doses;
    rules_.plan_arms(mtd_, earlier, doses);
    for (int& dose : doses) dose = stage_.dose_of(dose);
    return doses;
  }

 private:
  const Stage& stage_;
  const Expansion& rules_;
  int mtd_;
};

void explain_lowest_arm(const ArmPlanner& planner, const Record& patients, const Expansion& rules,
                        const std::vector<int>& planned, Remarks remarks) {
  const auto none = [](const Patient& /*patient*/) { return Observation::kPending; };
  const auto is_assessed = [](const Patient& one) { return is_known(response_of(one)); };
  const int unmoved = planner.arms(patients, none).front();
  if (planned.front() < unmoved) {
    const Evidence evidence = evidence_at(planned.front(), patients, rules);
    remarks.add_at("arm_by_activity", planned.front(), evidence.assessed, evidence.responses);
  } else if (unmoved > 0 && std::any_of(patients.begin(), patients.end(), is_assessed)) {
    remarks.add_at("no_lower_dose_active", unmoved);
  }
}

// At each dose, the responses that are unknown matter most if they all go one way.
void caution_unknown_responses(const ArmPlanner& planner, const Record& patients,
                               const std::vector<int>& planned, Remarks remarks) {
  const auto is_unknown = [&](const Patient& one) {
    return one.dose <= planned.front() && response_of(one) == Observation::kPending;
  };
  const auto arms_if = [&](Observation guess) {
    return planner.arms(
        patients, [&](const Patient& one) { return is_unknown(one) ? guess : response_of(one); });
  };
  if (arms_if(Observation::kYes) == planned && arms_if(Observation::kNo) == planned) return;
  Remark& remark = remarks.add("arms_await_responses");
  remark.rows = rows_where(patients, is_unknown);
  remark.doubt = {Change::kResponse, rows_where(patients, [&](const Patient& one) {
                    return is_unknown(one) && !one.in_window;
                  })};
}

}  // namespace

std::vector<int> planned_arms(const Advice& advice, const Expansion& rules, bool rewind,
                              Remarks remarks) {
  const Record& patients = advice.patients;
  const ArmPlanner planner(*advice.state().stage, rules, advice.final_mtd());
  std::vector<int> planned = planner.arms(patients, response_of);
  if (!rules.active) return planned;

  std::set<int> given;
  double began = kUnknown;
  for (const Patient& one : patients) {
    if (!one.expansion) continue;
    given.insert(one.dose);
    began = std::fmin(began, one.start);
  }
  const auto fits = [&](const std::vector<int>& doses) {
    return std::includes(doses.begin(), doses.end(), given.begin(), given.end());
  };
  if (fits(planned)) {
    if (given.count(planned.front()) > 0) return planned;
    explain_lowest_arm(planner, patients, rules, planned, remarks);
    caution_unknown_responses(planner, patients, planned, remarks);
    if (!given.empty()) remarks.add_at("lowest_arm_not_fixed", planned.front());
    if (given.empty() && rewind) remarks.add("responses_undated");
    return planned;
  }

  // Responses become known in about the order of the first doses.
  std::set<double> recent;
  for (const Patient& one : patients) {
    if (!one.expansion && one.start >= began - kLongestAssessment) recent.insert(one.start);
  }
  for (auto day = recent.rbegin(); day != recent.rend(); ++day) {
    std::vector<int> earlier = planner.arms(patients, [&](const Patient& one) {
      return one.start >= *day && one.evaluable ? Observation::kPending : response_of(one);
    });
    if (!fits(earlier)) continue;
    remarks.add("arms_on_earlier_responses").doses = planned;
    return earlier;
  }
  if (std::isnan(began)) remarks.add("arms_without_dates");
  return planned;
}

}  // namespace i3p3::advice
