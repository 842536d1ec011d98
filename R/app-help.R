# What the screens explain: the measures, the designs, and the fields that have no effect.

measure_help <- c(
  pcs = "How often the trial ends by selecting a true MTD. That is a dose whose true DLT rate is in
    the equivalence interval or, if there is none, the highest dose below the target. If every dose
    is too toxic, it is correct to select none.",
  safety = "The share of patients who are not given a dose above the true MTD.",
  toxicity = "The share of all the patients who have a DLT.",
  select_over = "How often the trial selects a dose that is too toxic.",
  no_selection = "How often the trial ends with no MTD.",
  early_stop = "How often it stops early, because even the lowest dose looks too toxic.",
  overdose_risk = "How often most of a trial's patients are given doses that are too toxic.",
  sample_size = "The mean number of evaluable patients, with any backfill.",
  duration = "The mean time from the first patient's dose to the escalation's last assessment.",
  total_duration = "The same, to the last outcome that the recommended dose needs.",
  turned_away = "Eligible patients who arrive while no place is open.",
  backfilled = "Patients given a lower dose while no cohort was open.",
  not_evaluable = "Patients who leave the DLT window early, and are replaced.",
  recommend_best = "How often the trial ends with the dose that its rules would choose if the true
    rates were known; or with no dose, if none is acceptable.",
  recommend_toxic = "How often the dose that is recommended is above the limit on toxicity.",
  recommend_none = "How often the trial ends with no dose to take further.",
  best_not_arm = "How often the escalation leaves the best dose out of the expansion.",
  expansion_size = "The mean number of patients in all the arms.",
  total_patients = "The mean number in the escalation and the expansion together.",
  recommended_tox = "The true DLT rate of the dose that is recommended, on average over the trials
    that recommend one.",
  recommended_response = "The same for its true response rate. A dose next to the best may lose
    little of it."
)

measures_ui <- function(measures, open = FALSE) {
  labels <- c(measure_labels, expansion_labels)[measures]
  fold(
    "What the measures mean", open = open,
    shiny::tags$dl(unname(Map(function(label, text) {
      shiny::tagList(shiny::tags$dt(label), shiny::tags$dd(text))
    }, labels, measure_help[measures])))
  )
}

kind_help <- function(kind) {
  spec <- kind_named(kind)
  paste(c(sprintf("The %s.", spec$full_name), spec$about), collapse = " ")
}

kinds_ui <- function() {
  fold("What these designs are", shiny::tags$dl(lapply(app_kinds(), function(kind) {
    shiny::tagList(shiny::tags$dt(kind_named(kind)$name), shiny::tags$dd(kind_help(kind)))
  })))
}

# What the page shows beside its fields, by their names: `notes`, and in `blanks` the defaults that
# depend on the kind of design; and the level of its `start`. `design` is NULL if it has a mistake.
field_notes <- function(values, design) {
  kind <- kind_named(check_choice(values[["kind"]], "kind", app_kinds()))
  idle <- if (!is.null(design)) {
    lapply(app_fields(), function(field) if (!is.null(field$idle)) field$idle(design, values))
  }
  idle <- lapply(Filter(length, idle), function(reason) paste("No effect:", reason))
  defaults <- default_settings(kind, 0.3)
  varied <- unique(unlist(lapply(app_kinds(), function(other) names(kind_named(other)$defaults))))
  varied <- rlang::set_names(setdiff(intersect(varied, kind$settings), "target"))
  list(
    notes = utils::modifyList(
      c(list(kind = kind_help(values[["kind"]])), idle),
      if (!is.null(design)) amendment_notes(values[["amendments"]]) else list()
    ),
    blanks = lapply(varied, function(name) capitalise(value_text(name, defaults[[name]]))),
    start = if (!is.null(design)) label_text(design$start)
  )
}

# A field that has been amended holds only for the first cohorts.
amendment_notes <- function(text) {
  rows <- amendment_rows(text)
  lapply(split(rows$from, rows$name), function(cohorts) {
    sprintf("This holds before cohort %d. See %s.", min(cohorts), on_screen("Amendments"))
  })
}

serve_field_notes <- function(session, visit) {
  shiny::observe({
    run <- visit$design()
    shiny::req(visit$state("design")[["kind"]] %in% app_kinds())
    design <- if (!failed(run)) design_at(run$value, 1L)
    session$sendCustomMessage("notes", field_notes(visit$state(), design))
  })
}
