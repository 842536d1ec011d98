#include "core/rules/catalogue.h"

#include <map>
#include <string>

namespace i3p3 {

RulePtr make_rule(const Settings& settings) {
  using Maker = RulePtr (*)(const Settings&);
  const std::map<std::string, Maker> makers{{"i3p3", make_i3p3},
                                            {"boin", make_boin},
                                            {"mtpi", make_mtpi},
                                            {"mtpi2", make_mtpi2},
                                            {"three_plus_three", make_three_plus_three},
                                            {"g3", make_g3},
                                            {"table", make_table},
                                            {"crm", make_crm},
                                            {"blrm", make_blrm}};
  const auto found = makers.find(settings.kind());
  require(found != makers.end(), "kind");
  return found->second(settings);
}

}  // namespace i3p3
