# The rolling six, which is 3+3 with `pending = "rolling"`: its rules and reasons in words.

is_rolling <- function(design) pending_rule(design) == "rolling"

rolling_reference <- paste(
  "Skolnik JM, Barrett JS, Jayaraman B, Patel D, Adamson PC (2008). Shortening the timeline of",
  "pediatric phase I trials: the rolling six design. Journal of Clinical Oncology 26, 190-195."
)

describe_rolling_dosing <- function(design) {
  c(
    paste(
      "The dose is decided for each patient who is ready, from all the patients at the current",
      "dose, those pending included. The first of the following rules that applies is used."
    ),
    paste(
      "If 2 or more have had a DLT, that dose and all higher doses are excluded: no further",
      "patient is treated at them. The patient is treated one dose level lower."
    ),
    paste(
      "If there are 3 to 5, and all have finished without a DLT, the patient is treated one dose",
      "level higher."
    ),
    "If there are fewer than 6, the patient joins them.",
    paste(
      "If there are 6, and at least 5 have finished without a DLT, the patient is treated one dose",
      "level higher. Otherwise enrolment waits."
    ),
    "Where no higher dose is open, the dose is filled to 6 patients, and no more."
  )
}

describe_rolling_pending <- function(design) {
  c(
    paste0(
      "Up to 6 patients at a dose may be pending at once",
      if (design$titration) ", except during titration",
      ". The dosing rules say when the trial goes on without their outcomes."
    ),
    "How long a pending patient has been followed is not used.",
    "The MTD is declared once its 6 patients have finished."
  )
}

rolling_chart <- function() {
  list(
    exclusion = "Have 2 or more patients at this dose had a DLT?",
    moves = c(
      E = paste(
        "Escalate, if a higher dose is open, when all of 3 to 5 patients, or 5 of 6, have finished",
        "without a DLT"
      ),
      S = "Otherwise stay while the dose has fewer than 6 patients; with 6, wait"
    ),
    ending = "Have 6 patients finished at the highest dose that is not excluded?"
  )
}

# What follows known_reason(), while outcomes are pending at the current dose.
rolling_reason <- function(step) {
  if (step$proposed > step$current) {
    "no pending outcome could exclude this dose"
  } else {
    "this dose has fewer than 6 patients"
  }
}
