# Step 3: how many patients, and how long.

size_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(
      design_line_ui(ns), shiny::h2("Sample size"), field_form(id, values),
      shown_if(
        expansion_condition, shiny::h2("Size of the expansion"), field_form("arm", values)
      ),
      shiny::h2("Duration"), field_form("accrual", values)
    ),
    shiny::h2("Sample size"),
    results_ui(
      ns("size"),
      shiny::uiOutput(ns("answer")),
      shown_if(
        supports_condition("sample_size"),
        figure_ui(ns("curve"), wide = TRUE),
        fold(
          "Each size and scenario", shiny::uiOutput(ns("sizes")),
          download_buttons(ns, c(sizes_csv = "Sample sizes (CSV)"))
        )
      )
    ),
    shown_if(
      expansion_condition, shiny::h2("Size of the expansion"),
      results_ui(
        ns("arm"), shiny::uiOutput(ns("arm_answer")), figure_ui(ns("arm_curve"), wide = TRUE),
        fold("Each size and scenario", shiny::uiOutput(ns("arm_sizes")))
      )
    ),
    shiny::h2("Duration"),
    results_ui(
      ns("duration"),
      shiny::uiOutput(ns("durations")), figure_ui(ns("time"), wide = TRUE),
      figure_ui(ns("trade"), wide = TRUE),
      download_buttons(ns, c(durations_csv = "By scenario (CSV)"))
    )
  )
}

size_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    shown <- function() visit$shown(id)
    serve_design_line(output, visit)
    serve_sample_size(input, output, session, visit, shown)
    serve_arm_size(input, output, session, visit, shown)
    serve_duration(output, session, visit, shown)
  })
}

serve_sample_size <- function(input, output, session, visit, shown) {
  run <- shiny::reactive(run_code(function() sample_size_code(visit), visit$scenarios()))
  size <- function() {
    shiny::req(inherits(succeeded(run())$value, "i3p3_sample_size"))
    run()$value
  }
  results_server("size", run, shown, function() quote(plot(size)))
  output$answer <- shiny::renderUI({
    design <- made(run(), "design")
    if (!supports(design, "sample_size")) {
      return(natural_size(made(run(), "size")))
    }
    size_answer(
      size(), design$n_max, c("The scenarios are those of step 2.", expansion_note(visit)),
      session$ns("adopt"), visit
    )
  })
  shiny::observeEvent(input$adopt, plan_for(visit, c(n_max = paste(holding_size(size())))))
  output$sizes <- shiny::renderUI(blocks_ui(Filter(is_table_block, as_blocks(size()))))
  serve_csv("sizes_csv", "sample-sizes", function() size()$by_scenario)
  figure_server("curve", run, quote(plot(size)), function() 420, titled = FALSE)
}

# The answer is about the size from which the goal holds, since a smaller one may reach it only
# through ties. `planned` is the design's own.
size_answer <- function(size, planned, notes, button, visit) {
  offered <- holding_size(size)
  sizes <- size$curve$n_max
  lucky <- sizes[which(!is_below(size$curve$pcs, size$goal) & sizes < offered)]
  shown <- if (is.na(offered)) size else replace(size, "n_max", offered)
  if (!is.na(offered) && !is.null(size[["expansion"]])) {
    shown$expansion <- resize_expansion(size$expansion, offered)
  }
  cohort <- latest_cohort(visit$state("design"))
  shiny::tagList(
    blocks_ui(
      Filter(Negate(is_table_block), as_blocks(shown, hints = FALSE)),
      paragraph(planned_sentence(size, planned), notes, if (length(lucky) > 0L) {
        sprintf("The goal is also reached with %s, but is lost again after that.", as_ranges(lucky))
      })
    ),
    if (isTRUE(offered != planned)) {
      when <- sprintf(", from cohort %s", cohort)
      plain_button(button, paste0("Plan for ", sized_patients(size, offered), when))
    }
  )
}

# What the protocol will say of the size that is planned.
planned_sentence <- function(size, planned) {
  pcs <- size$curve$pcs[size$curve$n_max == planned]
  if (length(pcs) > 0L) {
    sprintf(
      "With the %s that you plan, %s is %s.", sized_patients(size, planned),
      if (size$scenarios == 1L) "it" else if (aims_at_worst(size)) "the lowest" else "the average",
      percent_against(pcs, size$goal, 1L)
    )
  }
}

plan_for <- function(visit, changes) visit$set(latest_changes(visit$state("design"), changes))

is_table_block <- function(block) block$type == "table"

sample_size_code <- function(visit) {
  design <- made(visit$design(), "design")
  if (is_rolling(design)) {
    escalation <- list(reduced_design_call(visit, "expansion"), quote(true_tox))
    timing <- timed_arguments(visit, without_expansion(design))
    return(bquote(size <- .(make_call("i3p3_simulate", c(escalation, timing)))))
  }
  if (!supports(design, "sample_size")) {
    return(bquote(size <- i3p3_exact(.(waiting_design_call(visit)), true_tox)))
  }
  most <- field_value(visit$state("size"), "most") %||% 60
  most <- check_whole(most, "most", 1L, app_limits$n_max)
  sizes <- sort(union(sizes_to_try(design, most), design$n_max[design$n_max <= most]))
  bquote(size <- .(make_call("i3p3_sample_size", c(
    quote(design), quote(true_tox), size_goal_arguments(visit, design), list(sizes = sizes),
    if (is_timed(visit)) {
      timed_arguments(visit, without_expansion(design))
    } else {
      effort_arguments(visit)
    }
  ))))
}

# Every whole number of cohorts, so that the answer does not depend on the largest size. Sizes that
# are too small for the design's other settings are left out.
sizes_to_try <- function(design, most) {
  sizes <- whole_cohorts(replace(design, "n_max", limits$n_max))
  sizes <- sizes[sizes >= max(design$min_evaluable, design$mtd_min_n, design$stop_on_target[["n"]])]
  if (most < sizes[1L]) abort_argument("most", most, paste("at least", sizes[1L]))
  sizes[sizes <= most]
}

natural_size <- function(result) {
  rows <- result$by_scenario
  shown <- c("sample_size", "pcs")
  columns <- lapply(shown, function(measure) format_measure(rows[[measure]], measure))
  names(columns) <- measure_labels[shown]
  blocks_ui(
    paragraph(rows$design[1L], "runs to its natural end, so it has no sample size to choose."),
    if (nrow(rows) <= few_scenarios) {
      table <- new_frame(c(list(Scenario = rows$scenario), columns))
      table_block(table, "Its mean size in each scenario of step 2")
    } else {
      table_blocks(overall_table(result))
    },
    paragraph(describe_accrual(result$accrual, result$designs), style = "note")
  )
}

serve_arm_size <- function(input, output, session, visit, shown) {
  run <- shiny::reactive(if (has_expansion(visit)) {
    run_code(function() arm_size_code(visit), visit$scenarios())
  })
  size <- function() made(run(), "arm_size")
  expansion <- function() made(run(), "design")$expansion
  results_server("arm", run, shown, function() quote(plot(arm_size)))
  output$arm_answer <- shiny::renderUI({
    notes <- if (is.null(typed_arm_rates(visit, expansion()))) {
      c(
        "The arms are the true MTD and the doses below it, in each scenario that has enough doses.",
        assumption_note(visit)
      )
    }
    if (reads_escalation(expansion())) notes <- c(notes, arms_taken_as_given)
    shiny::tagList(
      size_answer(size(), expansion()$n, notes, session$ns("adopt_arm"), visit),
      blocks_ui(arm_rates_block(run()))
    )
  })
  shiny::observeEvent(input$adopt_arm, {
    looks <- resize_expansion(expansion(), holding_size(size()))$looks
    listed <- if (length(looks) > 1L) as_ranges(looks) else ""
    plan_for(visit, c(arm_size = max(looks), looks = listed))
  })
  output$arm_sizes <- shiny::renderUI(blocks_ui(Filter(is_table_block, as_blocks(size()))))
  figure_server("arm_curve", run, quote(plot(arm_size)), function() 420, titled = FALSE)
}

arm_size_code <- function(visit) {
  design <- made(visit$design(), "design")
  expansion <- possible_expansion(design)
  rates <- typed_arm_rates(visit, expansion) %||% scenario_arm_rates(visit, design)
  whole <- identical(expansion, design_expansion(design))
  c(
    bquote(arm_tox <- .(rates$tox)), bquote(arm_response <- .(rates[["response"]])),
    bquote(arm_size <- .(make_call("i3p3_sample_size", c(
      if (whole) quote(design$expansion) else value_call(expansion), quote(arm_tox),
      arm_goal(visit), true_response = quote(arm_response), odds_ratio_argument(visit, design)
    ))))
  )
}

arm_goal <- function(visit) {
  require_fields(visit$state("arm"), "arm_pcs")
  check_probability(field_value(visit$state("arm"), "arm_pcs"), "arm_pcs", allow = 1)
}

# The rates that the size is judged under.
arm_rates_block <- function(run) {
  expansion <- possible_expansion(made(run, "design"))
  cases <- arm_cases(expansion, made(run, "arm_tox"), made(run, "arm_response"))
  by_arm <- function(rates) {
    apply(rates, 1L, function(row) paste(percent(row, 4L), collapse = " / "))
  }
  columns <- list(
    "Scenario" = scenario_labels(rownames(cases$tox)), "True toxicity" = by_arm(cases$tox),
    "True response" = if (!is.null(cases$response)) by_arm(cases$response)
  )
  table_block(new_frame(Filter(length, columns)), "The arms' true rates, lowest dose first")
}
