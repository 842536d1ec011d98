// Events to come, in the order of their `time`.
#pragma once

#include <limits>
#include <vector>

namespace i3p3 {

// Most events are later than all before them, so a sorted array beats a heap. A spare event before
// the first, and one at infinity after the last, keep every search inside it.
template <class Event>
class Agenda {
 public:
  Agenda() : events_(64) { clear(); }
  Agenda(const Agenda&) = delete;
  Agenda& operator=(const Agenda&) = delete;
  ~Agenda() = default;

  void clear() {
    events_[0].time = -kForever;
    next_ = end_ = &events_[1];
    end_->time = kForever;
  }

  void add(Event event) {
    if (end_ == &events_.back()) grow();
    Event* place = end_++;
    end_->time = kForever;
    for (; place[-1].time > event.time && place != next_; --place) *place = place[-1];
    *place = event;
  }

  // Calls take(event) for each event up to the finite time `limit`, once.
  template <class Take>
  void take_until(double limit, Take take) {
    const Event* event = next_;
    for (; event->time <= limit; ++event) take(*event);
    next_ = event;
  }

  // Infinity if none is to come.
  double next() const { return next_->time; }
  double last() const { return end_[-1].time; }

 private:
  static constexpr double kForever = std::numeric_limits<double>::infinity();

  [[gnu::noinline]] void grow() {
    const auto next = next_ - events_.data();
    const auto end = end_ - events_.data();
    events_.resize(2 * events_.size());
    next_ = events_.data() + next;
    end_ = events_.data() + end;
  }

  std::vector<Event> events_;
  const Event* next_ = nullptr;
  Event* end_ = nullptr;
};

}  // namespace i3p3
