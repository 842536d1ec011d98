// Events to come, in the order of their `time`.
#pragma once

#include <limits>
#include <vector>

namespace i3p3 {

inline constexpr double kForever = std::numeric_limits<double>::infinity();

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

  // Adds `count` places at the end, which the caller fills in turn.
  Event* extend(int count) {
    if (events_.data() + events_.size() - end_ <= count) grow(count);
    end_ += count;
    end_->time = kForever;
    return end_ - count;
  }

  // Fills `place` with an event that may be earlier than those before it.
  void sort_in(Event* place, Event event) {
    for (; place[-1].time > event.time && place != next_; --place) *place = place[-1];
    *place = event;
  }

  // Replaces the next event with a later one.
  void postpone_next(Event event) {
    Event* place = next_;
    for (; place[1].time < event.time; ++place) *place = place[1];
    *place = event;
  }

  bool empty() const { return next_ == end_; }
  // Its time is infinity if none is to come.
  const Event& next() const { return *next_; }
  void pop() { ++next_; }
  // Events stay in place after pop(), so the caller can read backwards from here.
  const Event* last() const { return end_ - 1; }

 private:
  [[gnu::noinline]] void grow(int count) {
    const auto next = next_ - events_.data();
    const auto end = end_ - events_.data();
    events_.resize(2 * events_.size() + count);
    next_ = events_.data() + next;
    end_ = events_.data() + end;
  }

  std::vector<Event> events_;
  Event* next_ = nullptr;
  Event* end_ = nullptr;
};

}  // namespace i3p3
