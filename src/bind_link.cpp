#include "bind_link.h"

namespace i3p3 {
namespace {

Rcpp::List clearances_list(const std::vector<Clearance>& all) {
  return Fields()
      .add("cleared", column(all, [](const Clearance& one) { return one.cleared; }))
      .add("clearable", column(all, [](const Clearance& one) { return one.clearable; }))
      .add("ended", column(all, [](const Clearance& one) { return one.ended; }))
      .list();
}

Clearance clearance_at(const Rcpp::List& columns, int row) {
  const auto value = [&](const char* name) { return Rcpp::IntegerVector(columns[name]).at(row); };
  return {value("cleared"), value("clearable"), value("ended") != 0};
}

}  // namespace

PartLink link_of(const Rcpp::RObject& link) {
  if (link.isNULL()) return {};
  const Rcpp::List fields(link);
  const auto leaders = Rcpp::as<std::vector<int>>(fields["leaders"]);
  const auto levels = Rcpp::as<std::vector<std::vector<int>>>(fields["levels"]);
  require(leaders.size() == levels.size(), "needs");
  std::vector<PartLink::Need> needs;
  for (std::size_t i = 0; i < leaders.size(); ++i) {
    require(std::is_sorted(levels[i].begin(), levels[i].end()), "needs");
    needs.emplace_back(leaders[i] - 1, levels[i]);
  }
  return {std::move(needs), Rcpp::as<bool>(fields["together"]), Rcpp::as<bool>(fields["stays"])};
}

Rcpp::List history_list(const advice::ClearanceHistory& history) {
  std::vector<double> days;
  std::vector<Clearance> before;
  std::vector<Clearance> after;
  for (const auto& [day, clearance] : history.on_day) {
    days.push_back(day);
    before.push_back(clearance.before_dosing);
    after.push_back(clearance.after_dosing);
  }
  return Fields()
      .add("today", clearances_list({history.today}))
      .add("most_cleared", history.most_cleared)
      .add("cleared_after_wait", history.cleared_after_wait)
      .add("cleared_by_departure", history.cleared_by_departure)
      .add("days", days)
      .add("before", clearances_list(before))
      .add("after", clearances_list(after))
      .list();
}

advice::Leaders leaders_of(const Rcpp::RObject& link) {
  if (link.isNULL()) return {};
  std::vector<advice::ClearanceHistory> histories;
  for (const Rcpp::List one : Rcpp::List(Rcpp::List(link)["histories"])) {
    advice::ClearanceHistory history{clearance_at(one["today"], 0),
                                     Rcpp::as<int>(one["most_cleared"])};
    int row = 0;
    for (const double day : Rcpp::NumericVector(one["days"])) {
      history.on_day[day] = {clearance_at(one["before"], row), clearance_at(one["after"], row)};
      ++row;
    }
    histories.push_back(std::move(history));
  }
  return {link_of(link), std::move(histories)};
}

}  // namespace i3p3

// The doses that these needs allow after each MTD of the leading part, where 0 is none.
// [[Rcpp::export(rng = false)]]
SEXP core_doses_within(const std::vector<int>& levels, const std::vector<int>& mtds) {
  const i3p3::PartLink::Need need{0, levels};
  return i3p3::column(mtds, [&](int mtd) { return need.doses_within(mtd); });
}
