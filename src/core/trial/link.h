// The one link between the parts of a trial: a leading part clears levels, and those limit the
// doses of a part that follows it. Levels and doses are counted, so "2" stands for the lowest two.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/trial/trial.h"

namespace i3p3 {

// What the leading parts leave to a part on one day. The default sets no limit.
struct Limit {
  int allowed = kMaxDoses;   // may be given
  int possible = kMaxDoses;  // are allowed, or still could be
  bool final = true;         // all the leading parts have ended
  bool stays = false;        // a held part takes the highest allowed dose, and does not wait

  bool operator==(const Limit& other) const {
    return allowed == other.allowed && possible == other.possible && final == other.final;
  }
};

// What a part has cleared on one day.
struct Clearance {
  int cleared = 0;
  int clearable = kMaxDoses;  // are cleared, or still could be
  bool ended = false;

  bool operator==(const Clearance& other) const {
    return cleared == other.cleared && clearable == other.clearable && ended == other.ended;
  }
};

// Of a part that is running, and has `open` doses that are not excluded. `dose` is the one that it
// gives next or, while it waits or fills a cohort, its current one; 0 before its first decision.
// It clears no level that it may not give itself.
inline Clearance running_clearance(int dose, int open, const Limit& own) {
  const int clearable = std::min(open, own.possible);
  return {std::min({dose, clearable, own.allowed}), clearable, clearable == 0};
}

// Of one that has stopped, and has every outcome. It has ended once its own leaders have.
inline Clearance stopped_clearance(int mtd, int open, const Limit& own) {
  return own.final ? Clearance{mtd + 1, mtd + 1, true} : running_clearance(mtd + 1, open, own);
}

// What one part needs of the others.
class PartLink {
 public:
  class Need {
   public:
    // `levels` has, for each dose, how many must be cleared. They do not fall.
    Need(int leader, const std::vector<int>& levels) : leader_(leader) {
      for (int cleared = 0; cleared <= kMaxDoses; ++cleared) {
        const auto unmet = std::upper_bound(levels.begin(), levels.end(), cleared);
        doses_within_[cleared] = static_cast<int>(unmet - levels.begin());
      }
    }

    int leader() const { return leader_; }
    int doses_within(int cleared) const { return doses_within_[std::clamp(cleared, 0, kMaxDoses)]; }

   private:
    int leader_;
    std::array<int, kMaxDoses + 1> doses_within_{};
  };

  PartLink() = default;
  PartLink(std::vector<Need> needs, bool together, bool stays)
      : needs_(std::move(needs)), together_(together), stays_(stays) {}

  const std::vector<Need>& needs() const { return needs_; }
  bool together() const { return together_; }

  // clearance_of(i) is that of the leader of needs()[i].
  template <class ClearanceOf>
  Limit limit(ClearanceOf clearance_of) const {
    Limit limit;
    limit.stays = stays_;
    for (std::size_t i = 0; i < needs_.size(); ++i) {
      const Clearance clearance = clearance_of(i);
      limit.allowed = std::min(limit.allowed, needs_[i].doses_within(clearance.cleared));
      limit.possible = std::min(limit.possible, needs_[i].doses_within(clearance.clearable));
      limit.final = limit.final && clearance.ended;
    }
    if (!together_ && !limit.final) limit.allowed = 0;
    return limit;
  }

 private:
  std::vector<Need> needs_;
  bool together_ = true;
  bool stays_ = false;
};

}  // namespace i3p3
