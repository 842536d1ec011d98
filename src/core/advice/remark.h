// Departures, cautions and notes, as codes with their figures. R/findings-*.R declare each code,
// with its level and its sentence.
#pragma once

#include <vector>

#include "core/advice/record.h"

namespace i3p3::advice {

// What a remark is about, which settles the results that show it.
enum class Topic : std::uint8_t {
  kData,        // holds for any use of the data
  kEscalation,  // holds for any result of the escalation
  kAdvice,
  kPaths,
  kMtd,
  kArms,
  kRecommendation
};

// How sure a departure is.
enum class Certainty : std::uint8_t {
  kSure,
  kOnKnownOutcomes,  // the decision before it left out pending patients
  kHindsight         // the data do not say what was known then, so it is only a note
};

// Another way to read some patients' data.
enum class Change : std::uint8_t {
  kAny,         // it cannot be worked out, so it may change any answer
  kDlt,         // they all had a DLT that counts
  kLeaving,     // none of them is evaluable
  kPending,     // their outcomes are not yet known
  kDecisive,    // any one had a DLT, left or, in the expansion, had the other response
  kResponse,    // they all responded, or none did
  kNoResponse,  // none of them responded
  kBackfill,    // they are backfill
  kOtherPart    // they are in the expansion and not the escalation, or the reverse
};

struct Doubt {
  Change change = Change::kAny;
  std::vector<int> rows{};
  // A guess at doses or parts is borne out if the trial, so read, has followed its design.
  bool needs_departure = false;
};

// The answers that the other reading would change; see doubts.h.
struct Bearing {
  bool advice = true;
  bool mtd = true;
  bool recommendation = true;
};

struct Remark {
  const char* code;
  Topic topic;
  int cohort = 0;
  std::vector<int> doses{};
  int other_dose = kNoDose;  // such as the one that the design advised
  int n = 0;
  int dlt = 0;                // or the number of other events
  std::vector<int> counts{};  // such as the planned sizes, or a figure for each of `doses`
  std::vector<int> rows{};    // of the patients concerned
  double value = kUnknown;    // a day or a rate
  double window = kUnknown;
  Certainty certainty = Certainty::kSure;
  Doubt doubt{};
  Bearing bearing{};
};

// Adds remarks on one topic to a list. The caller fills in a remark before it adds another.
class Remarks {
 public:
  Remarks(std::vector<Remark>& list, Topic topic) : list_(&list), topic_(topic) {}

  Remarks about(Topic topic) const { return {*list_, topic}; }

  Remark& add(const char* code) const { return list_->emplace_back(Remark{code, topic_}); }

  Remark& add_at(const char* code, int dose, int n = 0, int dlt = 0) const {
    Remark& remark = add(code);
    remark.doses = {dose};
    remark.n = n;
    remark.dlt = dlt;
    return remark;
  }

  // Adds a remark on the patients of `rows`, if there are any.
  void add_for(const char* code, const Record& record, std::vector<int> rows,
               Change change = Change::kAny) const {
    if (rows.empty()) return;
    Remark& remark = add(code);
    remark.doubt = {change, rows};
    // `record` may be a part of the trial's, so a row is not a position in it.
    for (const Patient& patient : record) {
      if (patient.row == rows.back()) remark.window = patient.window;
    }
    remark.n = static_cast<int>(rows.size());
    remark.rows = std::move(rows);
  }

 private:
  std::vector<Remark>* list_;
  Topic topic_;
};

}  // namespace i3p3::advice
