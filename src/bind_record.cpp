#include "bind_record.h"

#include <map>

namespace i3p3 {
namespace {

using advice::Answer;
using advice::Patient;

Answer answer_of(int value) {
  return value == NA_INTEGER ? Answer::kNotKnown : value == 1 ? Answer::kYes : Answer::kNo;
}

int to_answer(Answer answer) {
  return answer == Answer::kNotKnown ? NA_INTEGER : static_cast<int>(answer == Answer::kYes);
}

// R's NA can be a signalling NaN, which std::fmin() does not pass over.
double days_of(double value) { return std::isnan(value) ? advice::kUnknown : value; }

Rcpp::List arm_columns(const std::vector<Arm>& arms) {
  constexpr std::array kStatuses{"open",  "waiting",     "complete", "futile",
                                 "toxic", "above_toxic", "excluded"};
  const auto toxic = std::find_if(arms.begin(), arms.end(), [](const Arm& arm) {
    return arm.state.status == ArmStatus::kToxic;
  });
  Fields fields;
  const auto add = [&](const char* name, auto get) { fields.add(name, column(arms, get)); };
  add("dose", [](const Arm& arm) { return arm.dose + 1; });
  add("n", [](const Arm& arm) { return arm.size(); });
  add("not_evaluable", [](const Arm& arm) { return arm.dosed() - arm.size(); });
  add("dlt", [](const Arm& arm) { return arm.dlts.total().seen; });
  add("dlt_pending", [](const Arm& arm) { return arm.dlts.total().pending; });
  add("events", [](const Arm& arm) { return arm.events.total().seen; });
  add("events_pending", [](const Arm& arm) { return arm.events.total().pending; });
  add("responses", [](const Arm& arm) { return arm.responses.total().seen; });
  add("responses_pending", [](const Arm& arm) { return arm.responses.total().pending; });
  add("status", [&](const Arm& arm) { return name_of(arm.state.status, kStatuses); });
  add("look", [](const Arm& arm) { return arm.state.look.n; });
  add("toxic_at", [](const Arm& arm) { return toxic_count(arm.state.look); });
  add("futile_at", [](const Arm& arm) { return futile_count(arm.state.look); });
  add("look_events", [](const Arm& arm) { return arm.state.events.seen; });
  add("look_events_pending", [](const Arm& arm) { return arm.state.events.pending; });
  add("look_responses", [](const Arm& arm) { return arm.state.responses.seen; });
  add("look_responses_pending", [](const Arm& arm) { return arm.state.responses.pending; });
  add("dlt_n", [](const Arm& arm) { return arm.dlts.total().n; });
  add("responses_n", [](const Arm& arm) { return arm.responses.total().n; });
  add("closed_by", [&](const Arm& arm) {
    return arm.state.status == ArmStatus::kAboveToxic ? toxic->dose + 1 : NA_INTEGER;
  });
  add("provisional", [](const Arm& arm) { return arm.safety == DoseSafety::kInDoubt; });
  return fields.list();
}

}  // namespace

advice::Record record_of(const Rcpp::List& patients, const std::vector<int>& empty_after) {
  const auto size = static_cast<std::size_t>(Rf_xlength(patients["position"]));
  advice::Record record(size);
  const auto read = [&](const char* name, auto type, auto store) {
    const auto values = Rcpp::as<std::vector<decltype(type)>>(patients[name]);
    require(values.size() == size, name);
    for (std::size_t row = 0; row < size; ++row) store(record[row], values[row]);
  };
  read("position", 0,
       [](Patient& one, int x) { one.dose = whole_number(x, 1, kMaxDoses, "position") - 1; });
  read("cohort", 0, [](Patient& one, int x) { one.label = std::max(x, 0); });
  read("dlt", 0, [](Patient& one, int x) { one.dlt = answer_of(x); });
  read("response", 0, [](Patient& one, int x) { one.response = answer_of(x); });
  read("moderate", 0, [](Patient& one, int x) { one.moderate = answer_of(x); });
  read("event", 0, [](Patient& one, int x) { one.event = answer_of(x); });
  read("evaluable", 0, [](Patient& one, int x) { one.evaluable = x == 1; });
  read("backfill", 0, [](Patient& one, int x) { one.backfill = x == 1; });
  read("expansion", 0, [](Patient& one, int x) { one.expansion = x == 1; });
  read("no_assessment", 0, [](Patient& one, int x) { one.no_assessment = x == 1; });
  read("listed_after", 0, [](Patient& one, int x) { one.listed_after = x; });
  read("start_date", 0.0, [](Patient& one, double x) { one.start = days_of(x); });
  read("dlt_date", 0.0, [](Patient& one, double x) { one.dlt_day = days_of(x); });
  read("left_date", 0.0, [](Patient& one, double x) { one.left_day = days_of(x); });
  read("followup", 0.0, [](Patient& one, double x) { one.followup = days_of(x); });
  for (std::size_t row = 0; row < size; ++row) record[row].row = static_cast<int>(row);
  for (const int row : empty_after) {
    if (row >= 1 && row <= static_cast<int>(size)) record[row - 1].ends_titration = true;
  }
  return record;
}

advice::Request request_of(const Rcpp::List& request) {
  DoseSet candidates;
  for (const int position : Rcpp::as<std::vector<int>>(request["candidates"])) {
    candidates.set(whole_number(position, 1, kMaxDoses, "candidates") - 1);
  }
  return {days_of(request["as_of"]),
          Rcpp::as<bool>(request["rewind"]),
          Rcpp::as<bool>(request["from_counts"]),
          candidates,
          Rcpp::as<bool>(request["arms_ordered"]),
          Rcpp::as<bool>(request["backfill_given"]),
          Rcpp::as<bool>(request["expansion_given"]),
          std::make_shared<const advice::Leaders>(leaders_of(request["link"]))};
}

std::vector<advice::Doubt> doubts_of(const Rcpp::List& request) {
  using advice::Change;
  const std::map<std::string, advice::Doubt> kinds{
      {"unknown", {Change::kAny}},       {"dlt", {Change::kDlt}},
      {"leaving", {Change::kLeaving}},   {"decisive", {Change::kDecisive}},
      {"response", {Change::kResponse}}, {"part", {Change::kOtherPart, {}, true}},
      {"dose", {Change::kAny, {}, true}}};
  const Rcpp::List rows = request["doubted"];
  std::vector<advice::Doubt> doubts;
  for (const std::string& name : Rcpp::as<std::vector<std::string>>(request["doubts"])) {
    advice::Doubt doubt = kinds.at(name);
    for (const int row : Rcpp::as<std::vector<int>>(rows.at(doubts.size()))) {
      doubt.rows.push_back(row - 1);
    }
    doubts.push_back(std::move(doubt));
  }
  return doubts;
}

Rcpp::List bearings_list(const std::vector<advice::Bearing>& bearings) {
  using advice::Bearing;
  return Fields()
      .add("advice", column(bearings, [](const Bearing& one) { return one.advice; }))
      .add("mtd", column(bearings, [](const Bearing& one) { return one.mtd; }))
      .add("recommendation",
           column(bearings, [](const Bearing& one) { return one.recommendation; }))
      .list();
}

Rcpp::List patients_list(const advice::Record& record) {
  Fields fields;
  const auto add = [&](const char* name, auto get) { fields.add(name, column(record, get)); };
  add("dlt", [](const Patient& one) { return to_answer(one.dlt); });
  add("evaluable", [](const Patient& one) { return one.evaluable; });
  add("cohort",
      [](const Patient& one) { return to_position((one.expansion ? one.label : one.cohort) - 1); });
  add("followup", [](const Patient& one) { return to_number(one.followup); });
  add("response", [](const Patient& one) { return to_answer(one.response); });
  add("event", [](const Patient& one) { return to_answer(one.event); });
  add("late_dlt", [](const Patient& one) { return one.late_dlt; });
  add("has_left", [](const Patient& one) { return !one.evaluable && !std::isnan(one.left_day); });
  return fields.list();
}

Rcpp::List counted_list(const advice::Record& record) {
  const auto counts = [&](Observation (*outcome)(const Patient&)) {
    return column(record,
                  [&](const Patient& one) { return outcome(one) != Observation::kNotCounted; });
  };
  return Fields()
      .add("dlt", counts(advice::dlt_of))
      .add("event", counts(advice::event_of))
      .add("response", counts(advice::response_of))
      .list();
}

Rcpp::List arms_list(const advice::Arms& arms) {
  const Recommendation& recommendation = arms.recommendation;
  const std::vector<Candidate>& candidates = recommendation.candidates;
  const auto score = [](const Candidate& one) { return one.score.value_or(NA_REAL); };
  const auto asked = [](const Candidate& one) { return one.barrier != Barrier::kNotAsked; };
  const auto eligible = [](const Candidate& one) { return one.barrier == Barrier::kNone; };
  return Fields()
      .add("monitored", arms.monitored.empty() ? Rcpp::List() : arm_columns(arms.monitored))
      .add("compared", arm_columns(arms.compared))
      .add("planned", arms.planned)
      .add("without_mtd", arms.without_mtd)
      .add("of_expansion", arms.of_expansion)
      .add("pooled", arms.pooled)
      .add("assessed",
           column(candidates, [](const Candidate& one) { return one.evidence.assessed; }))
      .add("responses",
           column(candidates, [](const Candidate& one) { return one.evidence.responses; }))
      .add("score", column(candidates, score))
      .add("asked", column(candidates, asked))
      .add("candidate", column(candidates, eligible))
      .add("status",
           name_of(recommendation.status, std::array{"recommended", "none", "undetermined"}))
      .add("dose", to_position(recommendation.dose))
      .list();
}

Rcpp::List remarks_list(const std::vector<advice::Remark>& remarks) {
  constexpr std::array kTopics{"data", "escalation", "advice",        "paths",
                               "mtd",  "arms",       "recommendation"};
  Rcpp::List list(remarks.size());
  R_xlen_t next = 0;
  for (const advice::Remark& remark : remarks) {
    list[next++] =
        Fields()
            .add("code", remark.code)
            .add("topic", name_of(remark.topic, kTopics))
            .add("certainty", name_of(remark.certainty, std::array{"sure", "known", "hindsight"}))
            .add("cohort", remark.cohort)
            .add("doses", positions(remark.doses))
            .add("other_dose", to_position(remark.other_dose))
            .add("n", remark.n)
            .add("dlt", remark.dlt)
            .add("counts", remark.counts)
            .add("rows", positions(remark.rows))
            .add("value", remark.value)
            .add("window", remark.window)
            .add("bears_on", bearings_list({remark.bearing}))
            .list();
  }
  return list;
}

}  // namespace i3p3
