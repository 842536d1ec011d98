# The terms that a report defines, and the works that it cites.

# The designs that go by their initials.
design_names <- c(
  mtpi = "The modified toxicity probability interval design.",
  mtpi2 = "The second version of the modified toxicity probability interval design.",
  boin = "The Bayesian optimal interval design.", g3 = "The generalised 3+3 design.",
  crm = "The continual reassessment method.", blrm = "The Bayesian logistic regression model."
)

# Named by the terms, in the order in which they build on each other.
glossary <- function(design) {
  c(
    if (design$kind %in% names(design_names)) {
      stats::setNames(design_names[design$kind], design_kind(design)$name)
    },
    "Dose-limiting toxicity (DLT)" = paste(
      "An adverse event that meets the protocol's criteria for a DLT and begins within the DLT",
      "window."
    ),
    "DLT window" = "The period from a patient's first dose in which DLTs are counted.",
    "Evaluable patient" = "A patient who counts toward dosing decisions and the sample size.",
    "Pending outcome" = "That of a patient who is still within the DLT window and has had no DLT.",
    "Cohort" = "The patients who are assigned to a dose by one decision.",
    "Current dose" = "The dose of the most recent cohort.",
    "Backfill" = paste0(
      "The treatment of further patients at doses below the current one",
      if (!is.null(design$backfill)) ", outside the cohorts, which are then called main cohorts",
      "."
    ),
    "Observed DLT rate" = "The share of the evaluable patients at a dose who have had a DLT.",
    "Maximum tolerated dose (MTD)" = "The dose that the design selects when the trial ends.",
    "Target DLT rate" = "The probability of a DLT that is sought at the MTD.",
    "Equivalence interval" = "The range of DLT rates that are regarded as on target.",
    "Excluded dose" = "A dose that is judged too toxic. It is not given again or selected.",
    "Posterior probability" = if (!is.null(design$n_max)) {
      paste(
        "A probability in the light of the trial's data, derived from an initial assumption, the",
        "prior. Under the Beta(1, 1) prior all DLT rates are at first equally likely."
      )
    },
    "Isotonic regression" = if (!is.null(design$mtd_weights)) {
      "An averaging of estimates at adjacent doses, so that they do not decrease with dose."
    },
    "Safety committee" = "The group that reviews the data and decides on each dose.",
    evaluation_terms
  )
}

evaluation_terms <- c(
  "Recommended dose" = "The dose that is chosen for further study, on all the evidence.",
  "Scenario" = "An assumed true DLT rate for every dose.",
  "True MTD" = paste(
    "In a scenario, any dose whose true DLT rate is within the equivalence interval or, if there",
    "is none, the highest dose whose rate is below the target."
  ),
  "Operating characteristics" = "How the design behaves in a scenario, over all possible trials."
)

references <- c(
  liu2020 = paste(
    "Liu M, Wang S-J, Ji Y (2020). The i3+3 design for phase I clinical trials. Journal of",
    "Biopharmaceutical Statistics. doi:10.1080/10543406.2019.1636811"
  ),
  ji2010 = paste(
    "Ji Y, Liu P, Li Y, Bekele BN (2010). A modified toxicity probability interval method for",
    "dose-finding trials. Clinical Trials 7, 653-663."
  ),
  guo2017 = paste(
    "Guo W, Wang S-J, Yang S, Lynn H, Ji Y (2017). A Bayesian interval dose-finding design",
    "addressing Ockham's razor: mTPI-2. Contemporary Clinical Trials 58, 23-33."
  ),
  liu2015 = paste(
    "Liu S, Yuan Y (2015). Bayesian optimal interval designs for phase I clinical trials. Journal",
    "of the Royal Statistical Society, Series C 64, 507-523."
  ),
  storer1989 = paste(
    "Storer BE (1989). Design and analysis of phase I clinical trials. Biometrics 45, 925-937."
  ),
  oquigley1990 = paste(
    "O'Quigley J, Pepe M, Fisher L (1990). Continual reassessment method: a practical design for",
    "phase 1 clinical trials in cancer. Biometrics 46, 33-48."
  ),
  lee2009 = paste(
    "Lee SM, Cheung YK (2009). Model calibration in the continual reassessment method. Clinical",
    "Trials 6, 227-238."
  ),
  neuenschwander2008 = paste(
    "Neuenschwander B, Branson M, Gsponer T (2008). Critical aspects of the Bayesian approach to",
    "phase I cancer trials. Statistics in Medicine 27, 2420-2439."
  ),
  zhou2019 = paste(
    "Zhou T, Guo W, Ji Y (2019). PoD-TPI: probability-of-decision toxicity probability interval",
    "design to accelerate phase I trials. arXiv:1904.12981."
  ),
  yuan2018 = paste(
    "Yuan Y, Lin R, Li D, Nie L, Warren KE (2018). Time-to-event Bayesian optimal interval design",
    "to accelerate phase I trials. Clinical Cancer Research 24, 4921-4930."
  ),
  cheung2000 = paste(
    "Cheung YK, Chappell R (2000). Sequential designs for phase I clinical trials with late-onset",
    "toxicities. Biometrics 56, 1177-1182."
  ),
  zhao2024 = paste(
    "Zhao Y, Yuan Y, Korn EL, Freidlin B (2024). Backfilling patients in phase I dose-escalation",
    "trials using Bayesian optimal interval design (BOIN). Clinical Cancer Research 30, 673-679."
  )
)

cited_works <- function(designs) {
  keys <- lapply(designs, function(design) {
    tite <- if (has_table(design)) "yuan2018" else "cheung2000"
    c(
      design_kind(design)$references,
      switch(pending_rule(design), predict = "zhou2019", tite = tite),
      if (!is.null(design$backfill)) "zhao2024"
    )
  })
  sort(unname(references[unique(unlist(keys))]), method = "radix")
}

software_version <- function() {
  sprintf(
    "version %s of the R package i3p3, under R %s", getNamespaceVersion("i3p3"), getRversion()
  )
}
