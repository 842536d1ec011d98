// A design taken apart into its doses, where that loses nothing: each decision reads one dose,
// and the MTD is the last dose given or the one below it.
#pragma once

#include <variant>
#include <vector>

#include "core/engines/dose_graph.h"

namespace i3p3 {

// Why a design cannot be taken apart. chain_obstacle() in R describes each.
enum class Obstacle : std::uint8_t {
  kNoTable,     // the rule reads more than the current dose
  kSchedule,    // a cohort's size depends on how many came before
  kMaxAtDose,   // a stop reads the patients at the next dose
  kTop,         // some doses cannot be given
  kFewForMtd,   // a dose that was left upward may be unfit to be the MTD
  kNoCap,       // a dose that was left downward may be fit to be the MTD
  kNearTarget,  // a dose that was left upward may be the nearest to the target
  kSize
};

// Such an obstacle still lets trials be simulated dose by dose, with a fit at the end of each.
inline bool concerns_mtd(Obstacle obstacle) {
  return obstacle == Obstacle::kFewForMtd || obstacle == Obstacle::kNoCap ||
         obstacle == Obstacle::kNearTarget;
}

struct DoseGraphs {
  bool moves_give_mtd;
  PatientUnits patient_units;
  int start;
  std::vector<DoseGraph> distinct;
  std::vector<std::size_t> of_dose;  // into `distinct`
  std::size_t size = 0;              // the doses, times the most moves of any

  int doses() const { return static_cast<int>(of_dose.size()); }
};

// Without `with_mtd`, only the decisions must read one dose, and the moves give no MTD.
std::variant<DoseGraphs, Obstacle> split_by_dose(const Design& design, std::size_t max_size,
                                                 Pool& pool, bool with_mtd = true);

}  // namespace i3p3
