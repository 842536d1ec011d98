// The kinds of design, by name.
#pragma once

#include "core/trial/rule.h"

namespace i3p3 {

// The rule that `settings.kind()` names.
RulePtr make_rule(const Settings& settings);

RulePtr make_i3p3(const Settings& settings);
RulePtr make_boin(const Settings& settings);
RulePtr make_mtpi(const Settings& settings);
RulePtr make_mtpi2(const Settings& settings);
RulePtr make_three_plus_three(const Settings& settings);
RulePtr make_g3(const Settings& settings);
RulePtr make_table(const Settings& settings);
RulePtr make_crm(const Settings& settings);
RulePtr make_blrm(const Settings& settings);

// The table of i3+3, by which the advice also judges the data of a design that has none.
Decision i3p3_decision(const Target& target, Counts counts);

}  // namespace i3p3
