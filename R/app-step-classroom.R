# The classroom: one simulated trial, a cohort at a time.

classroom_ui <- function(id, values) {
  ns <- shiny::NS(id)
  button <- function(id, label, class = "btn-outline-primary") {
    shiny::actionButton(ns(id), label, class = class)
  }
  step_layout(
    list(
      design_line_ui(ns),
      shiny::uiOutput(ns("picker")),
      field_form(id, values),
      shiny::div(class = "buttons", button("another", "Another trial")),
      shiny::uiOutput(ns("doses"))
    ),
    results_ui(
      ns("results"),
      shiny::div(
        class = "lesson",
        shiny::div(
          class = "buttons", button("forward", "Next cohort", "btn-primary"),
          button("back", "Back"), button("finish", "To the end")
        ),
        shiny::uiOutput(ns("story")), shiny::uiOutput(ns("table"))
      ),
      figure_ui(ns("patients"))
    )
  )
}

classroom_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    rates <- function() scenario_rates(made(visit$scenarios(), "true_tox"), visit$design()$value)
    # The middle scenario, until another is picked.
    scenario <- function() {
      names <- rownames(rates())
      c(intersect(visit$state(id)[["scenario"]], names), names[(length(names) + 1L) %/% 2L])[1L]
    }
    output$picker <- shiny::renderUI(shiny::div(
      `data-sets` = session$ns("scenario"),
      select_input(session$ns("picked"), app_fields()$scenario$label, rownames(rates()), scenario())
    ))
    seed <- function() check_whole(field_value(visit$state(id), "seed") %||% 1, "seed", 1L, 1e9)
    trial <- shiny::reactive({
      if (failed(visit$scenarios())) {
        return(visit$scenarios())
      }
      design <- visit$design()$value
      truth <- unname(rates()[scenario(), dose_arrivals(design, dose_count(design)) == 1L])
      run_code(function() classroom_code(visit, truth, seed()), visit$design())
    })

    # The cohorts seen count for one trial only.
    place <- shiny::reactiveVal()
    seen <- function() if (identical(place()$trial, trial()$scope)) place()$seen else 0L
    go <- function(to) {
      count <- nrow(made(trial(), "cohorts"))
      place(list(trial = trial()$scope, seen = as.integer(max(0L, min(to, count)))))
    }
    shiny::observeEvent(input$forward, go(seen() + 1L))
    shiny::observeEvent(input$back, go(seen() - 1L))
    shiny::observeEvent(input$finish, go(Inf))
    shiny::observeEvent(input$another, {
      visit$set(c(seed = plain_number(tryCatch(seed(), i3p3_error = function(error) 0) + 1)))
    })
    run <- shiny::reactive(run_code(function() {
      data <- if (seen() > 0L) bquote(head(cohorts, .(seen())))
      bquote(advice <- .(make_call("i3p3_next_dose", list(quote(design), data))))
    }, trial()))

    serve_design_line(output, visit)
    results_server("results", run, function() visit$shown(id), function() quote(plot(advice)))
    output$story <- shiny::renderUI(classroom_story(
      made(run(), "advice"), made(run(), "truth"), classroom_note(visit)
    ))
    output$doses <- shiny::renderUI(classroom_doses(made(run(), "advice"), made(run(), "truth")))
    output$table <- shiny::renderUI(classroom_table(run()))
    figure_server("patients", run, quote(plot(advice)), function() 280, titled = FALSE)
  })
}

classroom_note <- function(visit) {
  amended <- length(stage_starts(made(visit$design(), "design"))) > 1L
  c(if (amended) "This is the original design, without its amendments.", waiting_note(visit))
}

# A simulated trial has one set of rules throughout, and no calendar time.
classroom_code <- function(visit, truth, seed) {
  values <- visit$state("design")
  first <- design_call(replace(first_values(values), beyond_waiting, ""))
  c(
    if (!identical(first, design_call(values))) bquote(design <- .(first)),
    bquote(truth <- .(signif(truth, 12L))),
    bquote(trial <- i3p3_simulate(design, truth, n_trials = 1, seed = .(seed), keep_trials = TRUE)),
    quote(cohorts <- trial$trials[c("cohort", "level", "n", "dlt")])
  )
}

classroom_story <- function(advice, truth, note) {
  last <- utils::tail(advice$cohorts, 1L)
  shiny::div(
    class = "advice", role = "status",
    shiny::p(class = "cohort", if (nrow(last) == 0L) {
      "A simulated trial. No patient has been treated yet."
    } else {
      sprintf(
        "Cohort %d: %s in %s at %s.", last$cohort, count_of(last$dlt, "DLT"),
        count_of(last$n, "patient"), dose_names(advice$design, last$position)
      )
    }),
    shiny::h2(class = "headline", advice_headline(advice)),
    sentences(
      capitalise(advice$reason), caution_lines(advice), texts_at(advice, "check"),
      if (isTRUE(advice$mtd > 0L)) {
        sprintf("The true DLT rate of that dose is %s.", rounded_percent(truth[advice$mtd]))
      },
      note
    )
  )
}

classroom_doses <- function(advice, truth) {
  cohorts <- advice$cohorts
  total <- function(x) vapply(seq_along(truth), function(at) sum(x[cohorts$position == at]), 0)
  blocks_ui(table_block(new_frame(list(
    "Dose" = dose_labels(advice$design, seq_along(truth)), "True rate" = rounded_percent(truth),
    "Patients" = total(cohorts$n), "DLTs" = total(cohorts$dlt)
  )), "So far"))
}

# The table with the trial's cell lit; for a model, its estimates.
classroom_table <- function(run) {
  advice <- made(run, "advice")
  design <- advice$design
  trial <- assess_trial(design, advice$patients)
  if (!supports(design, "table")) {
    shiny::req(nrow(advice$cohorts) > 0L)
    mtd <- mtd_of(trial)
    if (advice$decision != "stop") mtd$mtd <- NA_integer_
    return(blocks_ui(table_block(estimate_table(mtd), "The model's estimates")))
  }
  state <- trial$step
  # The table does not apply to the single patients of titration.
  lit <- if (!is.na(state$current) && state$phase == "cohorts") {
    c(state$n[state$current], state$dlt[state$current])
  }
  decision_table_ui(i3p3_table(design), lit, up_to = max(15L, state$n))
}
