// How one part's clearance, and so another's limit, changes in the course of a simulated trial.
#pragma once

#include <vector>

#include "core/calendar/agenda.h"
#include "core/trial/link.h"

namespace i3p3 {

// Each value holds from its day until the next one's. The first is from day 0.
template <class Value>
class Timeline {
 public:
  void clear() { entries_.clear(); }
  // A day before the last one counts as that day.
  void add(double day, const Value& value) {
    if (entries_.empty() || !(value == last())) {
      entries_.push_back({entries_.empty() ? 0 : std::max(day, last_day()), value});
    }
  }
  const Value& last() const { return entries_.back().value; }
  double last_day() const { return entries_.back().day; }

  // Once it is complete, it is read forward from rewind(). The value is that of the latest day that
  // has been asked for.
  void rewind() { move_to(0); }
  const Value& on(double day) {
    while (next_change_ <= day && next_change_ < kForever) move_to(at_ + 1);
    return entries_[at_].value;
  }
  double next_change() const { return next_change_; }

 private:
  struct Entry {
    double day;
    Value value;
  };

  void move_to(std::size_t at) {
    at_ = at;
    next_change_ = at + 1 < entries_.size() ? entries_[at + 1].day : kForever;
  }

  std::vector<Entry> entries_;
  std::size_t at_ = 0;
  double next_change_ = kForever;
};

// `cleared` has a timeline for each part of the trial.
[[gnu::flatten]] inline void find_limits(const PartLink& link,
                                         std::vector<Timeline<Clearance>>& cleared,
                                         Timeline<Limit>& limits) {
  const auto of_leader = [&](std::size_t need) -> auto& {
    return cleared[link.needs()[need].leader()];
  };
  for (std::size_t need = 0; need < link.needs().size(); ++need) of_leader(need).rewind();
  limits.clear();
  for (double day = 0; day < kForever;) {
    double next = kForever;
    limits.add(day, link.limit([&](std::size_t need) {
      const Clearance& clearance = of_leader(need).on(day);
      next = std::min(next, of_leader(need).next_change());
      return clearance;
    }));
    day = next;
  }
  limits.rewind();
}

}  // namespace i3p3
