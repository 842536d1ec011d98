// One patient of a simulated trial that is kept.
#pragma once

#include "core/trial/trial.h"

namespace i3p3 {

enum class Assessment : std::uint8_t { kNoDlt, kDlt, kNotEvaluable };

struct PatientRecord {
  int cohort = 0;  // from 1 in a main cohort
  int dose = kNoDose;
  Assessment outcome = Assessment::kNoDlt;
  bool response = false;
  double start = 0;
  double length = 0;  // of the assessment
  bool backfill = false;
  bool expansion = false;
  bool event = false;       // what an expansion monitors
  double event_length = 0;  // until that is known
  // Of the whole trial:
  int scenario = 0;
  int trial = 0;
  int mtd = kNoDose;
  int recommended = kNoDose;
};

}  // namespace i3p3
