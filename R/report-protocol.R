# The statistical section of a protocol.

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
  )
)

protocol_blocks <- function(design, true_tox, job) {
  kind <- design_kind(design)
  assumed <- is.null(design$doses) && is.null(true_tox)
  count <- if (assumed) max(6L, design$start) else length(design$doses)
  true_tox <- true_tox %||% default_scenarios(design, count)
  scenarios <- check_scenarios(true_tox, list(design))
  rules <- rule_sections(design)
  design$doses <- design$doses %||% seq_len(nrow(scenarios$rates))
  oc <- exact_or_simulated(stats::setNames(list(design), kind$name), scenarios, job)
  job$seed <- oc$seed %||% job$seed

  c(
    block("title", sprintf("Dose finding by the %s design", kind$name)),
    section("Objective", paragraph(
      sprintf("The trial uses the %s design to find the MTD.", kind$name), describe_aim(design),
      abbreviations
    )),
    rules$enrolment, rules$rules, rules$safety, rules$stopping, rules$cautions,
    if (has_table(design)) decision_section(design) else frequency_section(design, scenarios, job),
    section("The first cohorts", paths_figure(first_paths(design))),
    rules$mtd,
    section(
      "Operating characteristics",
      paragraph(
        if (assumed) {
          sprintf("The design lists no doses; these figures assume %d dose levels.", count)
        },
        "Each scenario assumes a true DLT rate for every dose. Its true MTDs are the doses inside",
        "the equivalence interval or, failing that, the highest dose below the target. Where all",
        "doses are too toxic, the correct result is to select none.",
        sprintf("Method: %s.", describe_method(oc)), describe_error(oc)
      ),
      oc_blocks(oc, design)
    ),
    section("Software", paragraph(software_sentence())),
    section("References", block("list", unname(references[kind$references])))
  )
}

# Curves that are straight on the logit scale, steep enough that only the named dose is on target.
default_scenarios <- function(design, count) {
  ends <- stats::qlogis(design$ei)
  centre <- stats::qlogis(design$target)
  step <- max(0.7, 1.5 * abs(ends - centre))
  levels <- seq_len(count)
  mtds <- unique(round(seq(1L, count, length.out = min(count, 5L))))
  logits <- rbind(
    ends[2L] + step * (levels + 1) / 2,
    centre + step * outer(-mtds, levels, `+`),
    ends[1L] - step * (rev(levels) + 1) / 2
  )
  rates <- round(stats::plogis(logits), if (design$target < 0.1) 4L else 2L)
  rates[cbind(seq_along(mtds) + 1L, mtds)] <- design$target
  rownames(rates) <- c("All too toxic", paste("MTD at level", mtds), "All safe")
  rates
}

# Two cohorts ahead, unless cohorts are so large or varied that one fills the page.
first_paths <- function(design, data = NULL) {
  outcomes <- sum(unique(cohort_sizes(design)) + 1L)
  i3p3_paths(design, data, cohorts = if (outcomes <= 8L) 2L else 1L)
}

decision_section <- function(design) {
  ranges <- summary(i3p3_table(design))[-1L]
  names(ranges) <- c("Patients", sprintf("%s (%s)", capitalise(decision_meanings), decisions))
  shown <- min(design$n_max %||% 6L, 15L)
  section(
    "Decision table",
    paragraph(
      "The decision depends on all evaluable patients so far at the current dose.",
      if (isTRUE(design$titration)) "The table applies once titration has ended.",
      if (shown < (design$n_max %||% 0L)) {
        sprintf(
          "The figure goes to %d patients, and the table beneath it to %d.", shown, design$n_max
        )
      }
    ),
    figure_block(plot(i3p3_table(design, up_to = shown)), "The decision table", 2 + 0.16 * shown),
    table_block(ranges, "Number of patients with a DLT that leads to each decision")
  )
}

frequency_section <- function(design, scenarios, job) {
  # Any warning about the scenarios has been given.
  shares <- suppressWarnings(i3p3_decision_frequencies(
    design, t(scenarios$rates),
    n_trials = job$n_trials, seed = job$seed, threads = job$threads, max_states = job$max_states
  ))
  section(
    "Decisions",
    paragraph(
      "The model reads the data of every dose, so this design has no fixed decision table.",
      if (nrow(shares$cells) > 0L) {
        "The figure shows how the decision falls for the counts at the current dose."
      }
    ),
    if (nrow(shares$cells) > 0L) figure_block(plot(shares), "Shares of each decision", 4.2)
  )
}

oc_blocks <- function(oc, ladder) {
  rows <- oc$by_scenario
  if (nrow(rows) > 20L) {
    tables <- oc_tables(oc)
    return(c(
      table_block(tables[[1L]], names(tables)[1L]),
      figure_block(plot(oc), "Spread over the scenarios", 3.5)
    ))
  }
  shown <- stats::setNames(measures, measure_labels[measures])
  overall <- lapply(shown, function(measure) format_measure(rows[[measure]], measure))
  # Long labels or many doses do not fit across one page.
  per_page <- if (max(nchar(dose_labels(ladder, seq_along(ladder$doses)))) > 10L) 5L else 8L
  parts <- ceiling(length(ladder$doses) / per_page)
  pages <- split(seq_along(ladder$doses), ((seq_along(ladder$doses) - 1L) * parts) %/% length(ladder$doses))
  c(
    do.call(c, unname(lapply(pages, function(levels) {
      table_block(scenario_table(oc, ladder, levels), "By dose; * marks a true MTD", group = 3L)
    }))),
    table_block(new_frame(c(list(Scenario = rows$scenario), overall)), "Overall")
  )
}

# Three rows for each scenario, and a column for each of `levels`.
scenario_table <- function(oc, ladder, levels) {
  cells <- dose_table(oc$by_dose, ladder)[c("True DLT rate", "Selected", "Patients")]
  columns <- lapply(levels, function(level) c(t(cells[oc$by_dose$dose == level, ])))
  scenarios <- oc$by_scenario$scenario
  headings <- dose_labels(ladder, levels)
  new_frame(c(
    list(Scenario = c(rbind(scenarios, "", "")), " " = rep(names(cells), length(scenarios))),
    stats::setNames(columns, if (has_labels(ladder)) headings else paste("Level", headings))
  ))
}
