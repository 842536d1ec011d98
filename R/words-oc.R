# Operating characteristics as text and tables.

measure_labels <- c(
  pcs = "Correct selection", safety = "Patients at or below the MTD",
  toxicity = "Patients with a DLT", select_over = "Selects above the MTD",
  no_selection = "Selects no dose", early_stop = "Stops for toxicity",
  overdose_risk = "Over 60% treated above the MTD", sample_size = "Patients"
)

# "14 scenarios", or "2 to 14 scenarios" when joined results give the designs different numbers.
count_scenarios <- function(rows) {
  counts <- range(table(rows$design))
  most <- count_of(counts[2L], "scenario")
  if (counts[1L] < counts[2L]) paste(number(counts[1L]), "to", most) else most
}

# The doses and levels of a result, when its designs agree on them.
oc_ladder <- function(x) {
  ladders <- unique(lapply(x$designs, as_ladder))
  ladders <- ladders[vapply(ladders, dose_count, 0L) > 0L]
  if (length(ladders) == 1L && dose_count(ladders[[1L]]) == max(x$by_dose$dose)) ladders[[1L]]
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
dose_table <- function(rows, ladder) {
  table <- new_frame(list(
    "Design" = rows$design,
    "Dose" = dose_labels(ladder, rows$dose),
    "True DLT rate" = paste0(ifelse(rows$true_mtd, "* ", ""), rounded_percent(rows$true_tox, 1L)),
    "Selected" = rounded_percent(rows$selection, 1L),
    "Patients" = fixed(rows$patients, 1L),
    "DLTs" = fixed(rows$dlts, 1L)
  ))
  names(table)[2L] <- dose_heading(ladder)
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
    "By dose; * marks a true MTD" = dose_table(x$by_dose, oc_ladder(x)),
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
