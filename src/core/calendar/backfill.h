// Backfill after BF-BOIN (Zhao et al., 2024), read from any interval design's own table.
#pragma once

#include "core/calendar/known.h"
#include "core/calendar/timed_step.h"
#include "core/rules/interval_rule.h"

namespace i3p3 {

class Backfill {
 public:
  Backfill(const Design& design, const IntervalRule& table, const Settings& timing);

  bool needs_response() const { return needs_response_; }

  bool pools() const { return pools_; }
  int lowest_dose() const { return from_; }
  bool reached_total(const Known& known) const { return known.backfilled() >= total_; }

  // The highest dose that is open to backfill, or kNoDose. Doses from `open` up are excluded.
  int dose(const Known& known, int open) const;

  // The dose below the current one that overrules the decision `own`, or kNoDose. With pooling it
  // is the highest backfilled dose whose own decision is more cautious; otherwise it is the lowest
  // dose that calls for de-escalation.
  int conflict(const Known& known, Decision own) const;
  // Where a conflict at the dose `from` leads.
  int resolved_dose(const Known& known, int from) const;

 private:
  bool is_clear(const Known& known, int dose) const;
  bool closes(const Known& known, int dose) const;
  Decision pooled(const Known& known, int from, int to) const;

  const Design& design_;
  const IntervalRule& table_;
  int cap_;
  bool needs_response_;
  int total_;
  int from_;
  bool pools_;
  // By number of patients: with fewer DLTs than this, no dose is excluded or de-escalates.
  std::array<std::uint8_t, 64> first_concern_{};
};

}  // namespace i3p3
