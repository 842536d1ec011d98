# The R script that reproduces a report's numbers, as lines of ASCII.

# More scenarios than this are read from a file.
scripted_scenarios <- 50L

code_of <- function(call) ascii_code(code_lines(call, "", 0L))

assignment <- function(name, value) code_of(call("<-", as.name(name), value))

# A call of several lines, with as many arguments to a line as fit.
filled <- function(lines) {
  last <- length(lines)
  if (last > 2L) c(lines[1L], fill_lines(lines[-c(1L, last)]), lines[last]) else lines
}

constructor_call <- function(design) {
  make_call(paste0(design$kind, "_design"), lapply(design_arguments(design), value_call))
}

# `rates` has a column per scenario.
rates_code <- function(name, rates) {
  if (ncol(rates) > scripted_scenarios) {
    return(sprintf("%1$s <- readRDS(\"%1$s.rds\")", name))
  }
  assignment(name, make_call("rbind", lapply(seq_len(ncol(rates)), function(i) rates[, i])))
}

scenario_code <- function(scenarios) {
  responses <- scenarios$responses
  c(
    rates_code("true_tox", scenarios$rates),
    if (is.character(scenarios$names) && length(scenarios$names) <= scripted_scenarios) {
      code_of(call("<-", quote(rownames(true_tox)), scenarios$names))
    },
    if (!is.null(responses)) {
      if (all(responses == responses[, 1L])) responses <- responses[, 1L, drop = FALSE]
      rates_code("true_response", responses)
    }
  )
}

# What the tables show of a study, by the name of its result.
figures_function <- c(
  "figures <- function(oc) {",
  "  rows <- summary(oc)",
  "  rows$dlts <- rows$toxicity * rows$sample_size",
  "  rows[!endsWith(names(rows), \"_se\") & names(rows) != \"kind\"]",
  "}"
)

percentiles_function <- c(
  "percentiles <- function(counts, column) {",
  "  sapply(split(counts, counts$scenario), function(x) {",
  "    reached <- function(p) x[[column]][cumsum(x$chance) >= p - 1e-9][1]",
  "    sapply(c(\"5%\" = 0.05, \"50%\" = 0.5, \"95%\" = 0.95), reached)",
  "  })",
  "}"
)

# The same, for the tables: a matrix with a row for each scenario; NULL without `counts`.
count_percentiles <- function(counts, column) {
  if (!is.null(counts)) {
    t(vapply(split(counts, in_order(counts$scenario)), function(x) {
      vapply(c(0.05, 0.5, 0.95), function(p) x[[column]][cumsum(x$chance) >= p - 1e-9][1L], 0)
    }, numeric(3L)))
  }
}

# Lines under a comment; NULL if there are none.
script_part <- function(comment, ...) {
  lines <- unlist(list(...), use.names = FALSE)
  if (length(lines) > 0L) c("", paste("#", comment), lines)
}

protocol_script <- function(findings) {
  listed <- is_listed(findings)
  shown <- function(found) {
    show <- if (listed) "figures(%s)" else "colMeans(figures(%s)[-(1:2)])"
    if (!is.null(found$code)) c(found$code, sprintf(show, found$name))
  }
  design <- findings$design
  c(
    "library(i3p3)",
    script_part(
      "The design", assignment("design", constructor_call(design)), "design", "plot(design)",
      escalation_code(design),
      if (is_rolling(design)) {
        "untimed <- i3p3_vary(design, pending = \"wait\", variant = \"expand\")[[1]]"
      } else if (depends_on_time(design)) {
        "untimed <- i3p3_vary(design, pending = \"wait\", backfill = FALSE)[[1]]"
      }
    ),
    script_part(
      "The scenarios", scenario_code(findings$scenarios),
      if (!is.null(findings$accrual)) filled(assignment("accrual", value_call(findings$accrual)))
    ),
    script_part("The decisions", decisions_code(findings)),
    script_part("Operating characteristics", if (!is.null(findings$main)) {
      c(figures_function, shown(findings$main), if (listed) ranges_code(findings$main$oc))
    }),
    script_part("Other designs", Map(function(other, found, i) {
      c(assignment(paste0("other", i), constructor_call(other)), shown(found))
    }, findings$others, as.list(findings$rivals), seq_along(findings$others))),
    script_part(
      "Duration", lapply(findings$timed, shown),
      if (!is.null(findings$timed)) time_code(findings$timed[[1L]]$name)
    ),
    script_part("The expansion", findings[["expansion"]]$code),
    script_part("The worst case found", findings$worst$code),
    script_part("Another prior", if (!is.null(findings$sensitivity)) {
      c(
        assignment("other_prior", constructor_call(findings$sensitivity$design)),
        shown(findings$sensitivity)
      )
    }),
    script_part("Other sample sizes", lapply(findings$sizes, shown), findings[["goal"]]$code),
    script_part("The example trial", findings$example$code)
  )
}

time_code <- function(name) paste0(name, c("$durations", "$time_spent"))

decisions_code <- function(findings) {
  design <- findings$design
  c(
    sprintf("i3p3_table(design, up_to = %d)", findings$table_size), findings$frequencies$code,
    if (!is.null(findings$frequencies)) {
      none <- sprintf("numeric(%d)", dose_count(design))
      c(sprintf("i3p3_select_mtd(design, n = %1$s, dlt = %1$s)", none), "summary(design)")
    },
    if (!is.null(findings$paths)) {
      sprintf("i3p3_paths(%s, cohorts = 2)", format(untimed_name(design)))
    }
  )
}

ranges_code <- function(oc) {
  c(
    "as.data.frame(oc)", percentiles_function,
    if (!is.null(oc$sample_sizes)) "percentiles(oc$sample_sizes, \"n\")",
    if (!is.null(oc$dlt_counts)) "percentiles(oc$dlt_counts, \"dlt\")"
  )
}

script_section <- function(findings) {
  many <- length(findings$scenarios$names) > scripted_scenarios
  script_appendix(protocol_script(findings), if (many) many_scenarios())
}

many_scenarios <- function() {
  placeholder("The scenarios are too many to list: file them as the script's .rds files.")
}

script_appendix <- function(lines, prompt = NULL) {
  appendix(
    "R script",
    paragraph(
      sprintf("This script reproduces the numbers in this document, with %s.", software_version()),
      "It prints probabilities as fractions.", prompt
    ),
    code_block(lines)
  )
}

# The script has the patients' outcomes itself, as the file may have been changed since it was read.
final_script <- function(trial, data, rewind, recommends) {
  design <- trial$whole_design
  dated <- list(as_of = if (!is.null(trial$as_of)) iso_date(trial$as_of), rewind = if (rewind) TRUE)
  result <- function(name, f) {
    c(assignment(name, make_call(f, c(quote(design), quote(data), dated))), name)
  }
  c(
    "library(i3p3)", script_part("The design", assignment("design", constructor_call(design))),
    script_part("The patients", assignment("data", data_call(data, design))),
    script_part("The decisions", result("advice", "i3p3_next_dose"), "advice$cohorts"),
    script_part("The MTD", result("mtd", "i3p3_select_mtd")),
    script_part("The recommended dose", if (recommends) result("dose", "i3p3_select_dose")),
    script_part("The counts by dose, with exact intervals", rates_function)
  )
}

rates_function <- c(
  "columns <- c(\"level\", \"position\", \"dlt\", \"evaluable\", \"response\")",
  "everyone <- rbind(advice$patients[columns], advice$expansion_patients[columns])",
  "level <- reorder(factor(everyone$level), everyone$position)",
  "rates <- function(outcome, counted = TRUE) {",
  "  known <- counted & !is.na(outcome)",
  "  t(sapply(split(outcome[known], level[known], drop = TRUE), function(x) {",
  "    c(count = sum(x), n = length(x), binom.test(sum(x), length(x))$conf.int)",
  "  }))",
  "}",
  "rates(everyone$dlt, everyone$evaluable)",
  "rates(everyone$response)"
)

# Without the columns that hold only their default, and without text.
data_call <- function(data, design) {
  if (!is.data.frame(data)) {
    return(paste(data, collapse = " "))
  }
  record <- trial_patients(data, design)
  record$cohort[record$expansion] <- NA
  given <- vapply(names(record_defaults), function(name) {
    !all(record[[name]] %in% record_defaults[[name]])
  }, NA)
  names <- union(c("level", "dlt"), setdiff(names(which(given)), c("dlt_term", "comment")))
  make_call("data.frame", lapply(record[c(names, "position")], function(column) {
    if (inherits(column, "Date")) call("as.Date", iso_date(column)) else column
  }))
}
