#' Operating characteristics
#'
#' The result of [i3p3_exact()] and [i3p3_simulate()]. Probabilities are fractions. Each estimate
#' has a Monte Carlo standard error in a column ending in `_se`, which is 0 for exact results.
#'
#' The *true MTDs* are the doses whose true rate is inside the EI; with none, the highest dose below
#' the target; with none, there is no true MTD, and every dose counts as above it.
#'
#' | Measure | Meaning |
#' |---|---|
#' | `pcs` | Probability of selecting a true MTD; with none, of selecting nothing |
#' | `safety` | Expected patients at or below the highest true MTD, over expected patients |
#' | `toxicity` | Expected DLTs over expected patients |
#' | `select_over` | Probability of selecting a dose above the highest true MTD |
#' | `no_selection` | Probability of selecting no MTD |
#' | `early_stop` | Probability of stopping because no dose is safe enough |
#' | `overdose_risk` | Probability that over 60% of the patients are above the highest true MTD |
#' | `sample_size` | Expected patients |
#'
#' @param x,object An `i3p3_oc`.
#' @param by String. `"scenario"` for a row per design and scenario; `"design"` for each measure's
#'   mean and standard deviation (`_sd`) over the scenarios.
#' @param ... For `c()`, results of one method and `n_trials` to join, such as those of several
#'   targets. Otherwise unused.
#' @return
#' * `as.data.frame()` has a row per dose: `design`, `scenario`, `dose` (the level), `true_tox`,
#'   `selection`, `patients`, `dlts`, their errors, and `true_mtd`.
#' * `summary()` is a data frame of `design`, `scenario`, the measures and their errors.
#' * `c()` is an `i3p3_oc`.
#'
#' `scenario` holds the row names of `true_tox`, or else row numbers. The object also has
#' `$designs`, `$method`, `$n_trials` and `$seed`.
#' @seealso [plot.i3p3_oc()]
#' @name i3p3_oc
#' @examples
#' oc <- i3p3_exact(i3p3_design(0.3), i3p3_scenarios(0.3))
#' head(as.data.frame(oc))
#' summary(oc, by = "design")
NULL

measure_labels <- c(
  pcs = "Correct selection", safety = "Patients at or below the MTD",
  toxicity = "Patients with a DLT", select_over = "Selects above the MTD",
  no_selection = "Selects no dose", early_stop = "Stops for toxicity",
  overdose_risk = "Over 60% treated above the MTD", sample_size = "Patients"
)

#' @rdname i3p3_oc
#' @export
as.data.frame.i3p3_oc <- function(x, ...) x$by_dose

#' @rdname i3p3_oc
#' @export
summary.i3p3_oc <- function(object, by = c("scenario", "design"), ...) {
  check_unused(list(...), "by")
  rows <- object$by_scenario
  if (check_choice(by, "by", c("scenario", "design")) == "scenario") {
    return(rows)
  }
  columns <- list(design = unique(rows$design))
  for (measure in measures) {
    groups <- unname(split(rows[[measure]], in_order(rows$design)))
    columns[[measure]] <- vapply(groups, mean, 0)
    columns[[paste0(measure, "_sd")]] <- vapply(groups, stats::sd, 0)
  }
  new_frame(columns)
}

in_order <- function(x) factor(x, levels = unique(x))

#' @rdname i3p3_oc
#' @export
c.i3p3_oc <- function(...) {
  parts <- unname(list(...))
  joined <- parts[[1L]]
  same <- c("method", "n_trials")
  for (part in parts) {
    if (!inherits(part, "i3p3_oc") || !identical(part[same], joined[same])) {
      abort_argument("...", part, "results of one method and one `n_trials`")
    }
  }
  field <- function(name) lapply(parts, `[[`, name)
  for (name in c("by_dose", "by_scenario")) joined[[name]] <- do.call(rbind, field(name))
  if (anyDuplicated(joined$by_scenario[c("design", "scenario")])) {
    abort_i3p3(
      "Two of the results have the same design name and scenario name.",
      "Name the designs or the scenarios apart."
    )
  }
  warn_mixed_scenarios(joined$by_dose)
  joined$trials <- if (all(lengths(field("trials")) > 0L)) do.call(rbind, field("trials"))
  joined$designs <- do.call(c, field("designs"))
  joined["seed"] <- list(unique(unlist(field("seed"))))
  joined
}

warn_mixed_scenarios <- function(rows) {
  curve <- cumsum(rows$dose == 1L)
  rates <- split(rows$true_tox, curve)
  names <- rows$scenario[rows$dose == 1L]
  mixed <- unique(names[!mapply(identical, rates, rates[match(names, names)])])
  if (length(mixed) > 0L) {
    warn_i3p3(
      sprintf("The results give different true DLT rates to scenario %s.", show_value(mixed)),
      "Plots and differences will take them for one. Name the rows of `true_tox` apart."
    )
  }
}

# "14 scenarios", or "2 to 14 scenarios" when joined results give the designs different numbers.
count_scenarios <- function(rows) {
  counts <- range(table(rows$design))
  most <- count_of(counts[2L], "scenario")
  if (counts[1L] < counts[2L]) paste(number(counts[1L]), "to", most) else most
}

# The doses of a result, when its designs agree on them.
shared_doses <- function(designs) {
  doses <- unique(lapply(designs, `[[`, "doses"))
  doses <- doses[lengths(doses) > 0L]
  if (length(doses) == 1L) doses[[1L]]
}

oc_doses <- function(x) {
  doses <- shared_doses(x$designs)
  if (length(doses) == max(x$by_dose$dose)) doses
}

describe_method <- function(x) {
  if (x$method == "exact") {
    return("exact calculation")
  }
  sprintf(
    "%s per scenario, seed %s", count_of(x$n_trials, "simulated trial"),
    toString(sprintf("%.0f", x$seed))
  )
}

describe_error <- function(x) {
  if (x$method != "exact" && x$n_trials > 1) {
    sprintf(
      "Monte Carlo standard errors are at most %s percentage points for selection and %s patients.",
      number(100 * max(x$by_dose$selection_se), 2L), number(max(x$by_dose$patients_se), 2L)
    )
  }
}

oc_remarks <- function(x) c(describe_aims(x$designs), describe_error(x))

format_measure <- function(values, measure) {
  if (measure == "sample_size") fixed(values, 1L) else rounded_percent(values, 1L)
}

# Text tables for readers: one scenario by dose, and the measures down with `columns` across.
dose_table <- function(rows, doses) {
  table <- new_frame(list(
    "Design" = rows$design,
    "Dose" = dose_labels(doses, rows$dose),
    "True DLT rate" = paste0(ifelse(rows$true_mtd, "* ", ""), rounded_percent(rows$true_tox, 1L)),
    "Selected" = rounded_percent(rows$selection, 1L),
    "Patients" = fixed(rows$patients, 1L),
    "DLTs" = fixed(rows$dlts, 1L)
  ))
  names(table)[2L] <- dose_heading(doses)
  if (length(unique(rows$design)) == 1L) table[-1L] else table
}

measure_table <- function(rows, columns, spread = FALSE) {
  cells <- vapply(measures, function(measure) {
    text <- format_measure(rows[[measure]], measure)
    sd <- if (spread) sub("%", "", format_measure(rows[[paste0(measure, "_sd")]], measure))
    if (spread) sprintf("%s (%s)", text, sd) else text
  }, character(nrow(rows)))
  cells <- matrix(cells, nrow(rows))
  new_frame(c(
    list(Measure = unname(measure_labels[measures])),
    stats::setNames(lapply(seq_len(nrow(rows)), function(i) cells[i, ]), columns)
  ))
}

# The tables that stand for a result, named by their captions. Many scenarios are summarised.
oc_tables <- function(x) {
  rows <- x$by_scenario
  if (any(rows$scenario != rows$scenario[1L])) {
    means <- summary(x, by = "design")
    caption <- sprintf("Mean (standard deviation) over %s", count_scenarios(rows))
    return(stats::setNames(list(measure_table(means, means$design, spread = TRUE)), caption))
  }
  tables <- list(
    "By dose; * marks a true MTD" = dose_table(x$by_dose, oc_doses(x)),
    "Overall" = measure_table(rows, rows$design)
  )
  if (nrow(rows) > 7L) tables[-1L] else tables
}

oc_title <- function(x) {
  designs <- unique(x$by_scenario$design)
  sprintf(
    "Operating characteristics of %s (%s)",
    if (length(designs) > 7L) count_of(length(designs), "design") else enumerate(designs),
    describe_method(x)
  )
}

#' @export
print.i3p3_oc <- function(x, ...) {
  say(oc_title(x))
  tables <- oc_tables(x)
  for (caption in names(tables)) {
    writeLines(c("", caption))
    table <- tables[[caption]]
    if (names(table)[1L] == "Measure") {
      print(`rownames<-`(as.matrix(table[-1L]), table$Measure), quote = FALSE, right = TRUE)
    } else {
      print(table, row.names = FALSE)
    }
  }
  if (length(oc_remarks(x)) > 0L) say(c("", oc_remarks(x)))
  invisible(x)
}
