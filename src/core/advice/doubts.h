// Whether another reading of some patients' data would change today's answers. That sets the level
// of a finding. It never changes an answer.
#pragma once

#include <functional>

#include "core/advice/advice.h"

namespace i3p3::advice {

// The answers of one assessment, as values that can only be compared.
struct Answers {
  std::vector<int> escalation{};  // the next step and, on a wait, what may follow it
  std::vector<int> arms{};
  int mtd = kNoDose;
  std::vector<int> recommendation{};

  bool expanding = false;        // the escalation is over, and the expansion has patients
  bool departs = true;           // from the design; also if there is no design to say
  bool reads_responses = false;  // do the arms depend on those of the escalation?
  int current_dose = kNoDose;
};

Answers answers_of(const Advice& advice);
Answers answers_of(const Arms& arms);

class DoubtScale {
 public:
  using Assess = std::function<Answers(const Record&)>;

  // `today` is what `assess` gives for `record`.
  DoubtScale(const Record& record, double as_of, Answers today, Assess assess);

  // Sets the bearing of each remark that has a doubt.
  void weigh(std::vector<Remark>& remarks);

  // Two DLTs can change what one cannot. So the patients who may be decisive are also tried
  // together: those at the current dose, the backfill at each other dose, and those in each arm.
  // The other patients were at the current dose at an earlier meeting.
  std::vector<Bearing> weigh(const std::vector<Doubt>& doubts);

 private:
  Bearing bearing_of(const Doubt& doubt);
  template <class Edit>
  Bearing bearing_with(const std::vector<int>& rows, Edit edit);
  Bearing bearing_with_dlts(const std::vector<int>& rows);

  const Record& record_;
  double as_of_;
  Answers today_;
  Assess assess_;
  int tries_left_;  // once they are used up, a doubt is taken to bear on every answer
};

}  // namespace i3p3::advice
