// The state of one trial between cohorts. Doses count from 0 in the core.
#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace i3p3 {

inline constexpr int kMaxDoses = 100;
inline constexpr int kMaxPatients = 10000;
inline constexpr int kNever = kMaxPatients + 1;
inline constexpr int kNoDose = -1;

using DoseSet = std::bitset<kMaxDoses>;

struct Counts {
  std::uint16_t n;
  std::uint16_t dlt;

  double rate() const { return static_cast<double>(dlt) / n; }
};

inline Counts make_counts(int n, int dlt) {
  return {static_cast<std::uint16_t>(n), static_cast<std::uint16_t>(dlt)};
}

// Adds both halves in one write: reading the pair back from two would stall the processor.
// No half can carry, as a trial has at most kMaxPatients.
inline void add_counts(Counts& sum, Counts more) {
  std::uint32_t left = 0;
  std::uint32_t right = 0;
  std::memcpy(&left, &sum, sizeof left);
  std::memcpy(&right, &more, sizeof right);
  left += right;
  std::memcpy(&sum, &left, sizeof left);
}

// A patient who has passed this share of the DLT window with no DLT so far.
struct Followed {
  int dose;
  double share;
};

inline std::int16_t narrow(int value) { return static_cast<std::int16_t>(value); }

enum class Phase : std::uint8_t {
  kCohorts,
  kTitrating,
  kFilling  // titration has ended, and its last dose awaits the rest of a cohort
};

enum class Status : std::uint8_t {
  kRunning,
  kNoSafeDose,
  kFull,          // n_max reached
  kConsecutive,   // stop_consecutive reached
  kEnoughAtDose,  // stop_at_n reached
  kOnTarget,      // the model is sure enough of the current dose
  kRuleEnded,     // the rule has a natural end, as 3+3 has
  kDoseFull,      // the next cohort's dose has max_at_dose patients
  kNoneAllowed    // another part of the trial can no longer clear any dose
};

// Free of padding, so that its leading bytes serve as a key in the state graph.
struct Trial {
  std::int16_t doses = 0;
  std::int16_t open = 0;           // doses below this one are not excluded
  std::int16_t current = kNoDose;  // dose of the last cohort
  std::int16_t next = kNoDose;     // dose of the next cohort; none once stopped
  std::int16_t patients = 0;
  std::int16_t run = 0;    // latest patients in a row at `current`, as far as a stop reads it
  std::int16_t stage = 0;  // place in the schedule of cohort sizes
  Phase phase = Phase::kCohorts;
  Status status = Status::kRunning;
  std::array<Counts, kMaxDoses> at{};

  bool running() const { return status == Status::kRunning; }
  bool has_no_dose() const {
    return status == Status::kNoSafeDose || status == Status::kNoneAllowed;
  }
};

// All who are in the counts. `patients` leaves out those who were backfilled.
inline int counted(const Trial& trial) {
  int all = 0;
  for (int dose = 0; dose < trial.doses; ++dose) all += trial.at[dose].n;
  return all;
}

// Length in 64-bit words of the counts, and of the whole state, for this many doses.
inline std::size_t count_words(int doses) { return static_cast<std::size_t>(doses + 1) / 2; }
inline std::size_t state_words(int doses) { return offsetof(Trial, at) / 8 + count_words(doses); }

// Leaves out the counts of the doses that the design does not have.
inline void copy_state(const Trial& from, Trial& to) {
  std::memcpy(static_cast<void*>(&to), &from, 8 * state_words(from.doses));
}

// `from` with other counts, of which there are kMaxDoses. A few blocks are quicker than a call.
inline void copy_state(const Trial& from, const Counts* counts, Trial& to) {
  std::memcpy(static_cast<void*>(&to), &from, offsetof(Trial, at));
  constexpr std::size_t kBlock = 4;
  const auto doses = static_cast<std::size_t>(from.doses);
  for (std::size_t dose = 0; dose < doses; dose += kBlock) {
    std::memcpy(&to.at[dose], counts + dose, kBlock * sizeof(Counts));
  }
}

static_assert(offsetof(Trial, at) == 16 && sizeof(Counts) == 4 && kMaxDoses % 4 == 0);

}  // namespace i3p3
