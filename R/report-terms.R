# The terms that a report defines, and the works and software that it cites.

# Named by the terms, in the order in which they build on each other.
glossary <- function(design) {
  kind <- design_kind(design)
  c(
    if (!is.null(kind$full_name)) stats::setNames(sprintf("The %s.", kind$full_name), kind$name),
    "Dose-limiting toxicity (DLT)" = paste(
      "An adverse event that meets the protocol's criteria for a DLT",
      if (design$late_dlt == "report") {
        "and begins within the DLT window."
      } else {
        "at any time after the first dose, even after the DLT window."
      }
    ),
    "DLT window" = "The period from a patient's first dose in which DLTs are assessed.",
    "Evaluable patient" = "A patient who counts toward dosing decisions and the sample size.",
    "Pending outcome" = paste(
      "An outcome that is not yet known, because the patient is still within the DLT window and",
      "has had no DLT."
    ),
    "Cohort" = if (is_rolling(design)) {
      "The patients who are treated in a row at one dose."
    } else {
      "The patients who are assigned to a dose by one decision."
    },
    "Accelerated titration" = if (design$titration) {
      "The first stage of the trial, in which each dose is given to a single patient."
    },
    "Current dose" = "The dose of the most recent cohort.",
    "Backfill" = paste0(
      "The treatment of further patients at doses below the current one",
      if (!is.null(design$backfill)) ", outside the cohorts, which are then called main cohorts",
      "."
    ),
    "Observed DLT rate" = "The share of the evaluable patients at a dose who have had a DLT.",
    "Maximum tolerated dose (MTD)" = sprintf(
      "The dose that the design selects when the %s ends.", dose_finding_stage(design)
    ),
    "Target DLT rate" = "The probability of a DLT that is sought at the MTD.",
    "Equivalence interval" = "The range of DLT rates that are regarded as on target.",
    "Excluded dose" = "A dose that is judged too toxic. It is not given again or selected.",
    "Posterior probability" = if (supports(design, "sample_size")) {
      paste(
        "A probability in the light of the trial's data, derived from an initial assumption, the",
        "prior. Under the Beta(1, 1) prior all DLT rates are at first equally likely."
      )
    },
    "Isotonic regression" = if (!is.null(design$mtd_weights)) {
      "An averaging of estimates at adjacent doses, so that they do not decrease with dose."
    },
    "Safety committee" = "The group that reviews the data and decides on each dose.",
    if (!is.null(design[["expansion"]])) expansion_terms, evaluation_terms
  )
}

expansion_terms <- c(
  "Escalation" = "The part of the trial that finds the MTD.",
  "Expansion" = "The part that follows, in which more patients are treated at or below the MTD.",
  "Arm" = "The patients of the expansion who are assigned to one dose.",
  "Look" = "A planned review of an arm, at a set number of evaluable patients."
)

evaluation_terms <- c(
  "Recommended dose" = "The dose that is chosen for further study, on all the evidence.",
  "Scenario" = "An assumed true DLT rate for every dose.",
  "True MTD" = paste(
    "In a scenario, any dose whose true DLT rate is within the equivalence interval or, if there",
    "is none, the highest dose whose rate is below the target."
  ),
  "Operating characteristics" = "How the design behaves in a scenario, over all possible trials."
)

predict_reference <- paste(
  "Zhou T, Guo W, Ji Y (2019). PoD-TPI: probability-of-decision toxicity probability interval",
  "design to accelerate phase I trials. arXiv:1904.12981."
)

backfill_reference <- paste(
  "Zhao Y, Yuan Y, Korn EL, Freidlin B (2024). Backfilling patients in phase I dose-escalation",
  "trials using Bayesian optimal interval design (BOIN). Clinical Cancer Research 30, 673-679."
)

expansion_references <- function(expansion) {
  c(
    if (!is.null(expansion$false_stop)) {
      paste(
        "Ivanova A, Qaqish BF, Schell MJ (2005). Continuous toxicity monitoring in phase II trials",
        "in oncology. Biometrics 61, 540-545."
      )
    },
    if (isTRUE(expansion$arms > 1L) && is.null(expansion$utility)) {
      paste(
        "Wang S, Yuan Y, Liu S (2025). Randomized optimal selection design for dose optimization.",
        "Biometrics 81(4), ujaf124."
      )
    }
  )
}

references_section <- function(findings) {
  works <- lapply(c(list(findings$design), findings$others), function(design) {
    kind <- design_kind(design)
    c(
      kind$references,
      switch(pending_rule(design),
        predict = predict_reference, tite = kind$tite_reference, rolling = rolling_reference
      ),
      if (!is.null(design$backfill)) backfill_reference, expansion_references(design[["expansion"]])
    )
  })
  section("References", list_block(sort(unique(as.character(unlist(works))), method = "radix")))
}

software_section <- function(findings) {
  section("Software", paragraph(
    sprintf("The calculations were made on %s with %s.", format(Sys.Date()), software_version()),
    if (has_section(findings, "script")) "The R script in the appendix reproduces them."
  ))
}

software_version <- function() {
  sprintf(
    "version %s of the R package i3p3, under R %s", getNamespaceVersion("i3p3"), getRversion()
  )
}
