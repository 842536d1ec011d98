#' A design of your own
#'
#' Makes an interval design from your own rule, to try it against the others. It has all their
#' settings, and every function that takes a design takes it. Its printed form and its protocol give
#' the whole table.
#'
#' The rule gives the decision for the patients and DLTs at the current dose. As in the other
#' interval designs, the exclusion rule takes precedence over it; give `exclusion_cutoff = 1` if
#' only your own `"DU"` cells are to exclude a dose. The MTD is selected as in [i3p3_design()].
#'
#' The cells are fixed: they do not follow a later change of `target` or `ei`. An [i3p3_table()] has
#' its design's exclusions as `"DU"` cells, so these do not follow `exclusion_cutoff` either.
#'
#' @section The size of the table:
#' The design keeps its cells as data, in `$rule`, and holds no code. A function is called once for
#' each cell up to 200 patients, or further if the trial needs that. If it fails only beyond what
#' the trial needs, the table ends there.
#'
#' The table must have every cell from 1 patient up to the most that a dose can have, since real
#' cohorts can have any size. With `backfill` it must reach the most patients that can be pooled.
#' A larger trial, planned or real, is refused with the cell that it lacks.
#'
#' @param target Number between 0 and 1. The DLT rate that the MTD should have.
#' @param rule Function of `n` and `dlt`, in that order unless it uses those names, that returns
#'   `"E"` (escalate), `"S"` (stay), `"D"` (de-escalate) or `"DU"` (de-escalate and exclude). Or a
#'   data frame with a row for each such cell, and the columns `n`, `dlt` and `decision`; or the
#'   [i3p3_table()] of one design.
#' @param name String of at most 60 characters. What results and documents call the design.
#' @param ... Other arguments of [i3p3_design()].
#' @inherit i3p3_design return
#' @family designs
#' @export
#' @examples
#' # The cumulative cohort design: stay while the observed rate is within 0.1 of the target
#' ccd <- function(n, dlt) if (dlt / n <= 0.2) "E" else if (dlt / n >= 0.4) "D" else "S"
#' design <- table_design(0.3, ccd, "CCD")
#' i3p3_table(list(design, i3p3_design(0.3)), up_to = 9)
#' glance(i3p3_exact(list(design, i3p3_design(0.3)), i3p3_scenarios(0.3)))
table_design <- with_defaults("design", function(target, rule, name, ...) {
  new_design("table", given_arguments(...))
})

kind_table <- function() {
  interval_kind(
    "table_design()", class = "own_table", capabilities = c("isotonic", "own_table"),
    requires = c(rule = "function(n, dlt) if (dlt / n < 0.25) \"E\" else \"D\"")
  )
}

check_name <- function(name) {
  if (!is_string(name) || !are_labels(name) || nchar(name) > 60L) {
    abort_argument("name", name, "one line of at most 60 characters", "Such as `name = \"CCD\"`.")
  }
  trim(enc2utf8(as.vector(name)))
}

# The most patients for which the design has decisions.
table_reach <- function(design) {
  if (supports(design, "own_table")) max(design$rule$n) else Inf
}

check_rule <- function(rule, design) {
  needed <- most_in_decision(design)
  if (is.function(rule)) {
    return(cells_of_function(rule, needed, max(200L, ceiling(1.25 * needed))))
  }
  if (inherits(rule, "i3p3_table")) rule <- cells_of_table(rule, design$target)
  if (is_whole_table(rule) && max(rule$n) >= needed) {
    return(new_frame(as.list(rule)))
  }
  cells <- check_cells(rule, "rule", limits$patients, "a function of `n` and `dlt`, or ")
  cells <- lapply(cells, `[`, order(cells$n, cells$dlt))
  # A number of patients beyond those needed may be incomplete, and the table then ends before it.
  size <- sum(cumprod(tabulate(cells$n) == seq_len(max(cells$n, 1L)) + 1L))
  if (size < needed) {
    dlt <- setdiff(0:(size + 1L), cells$dlt[cells$n == size + 1L])[1L]
    abort_i3p3(
      sprintf("`rule` has no cell for n = %d, dlt = %d.", size + 1L, dlt),
      sprintf(
        "This design needs every cell from n = 1 to %d. Give a function or a longer table.",
        needed
      ),
      argument = "rule"
    )
  }
  new_frame(lapply(cells, `[`, cells$n <= size))
}

cells_of_table <- function(table, target) {
  if (length(table$designs) != 1L) {
    abort_i3p3(
      sprintf("`rule` has the tables of %d designs.", length(table$designs)),
      "Give the `i3p3_table()` of one design.", argument = "rule"
    )
  }
  own <- table$designs[[1L]]$target
  if (!is_same(own, target)) {
    warn_i3p3(
      sprintf("`rule` is a table for a target of %s, but `target` is %s.", own, target),
      "Its cells are kept as they are.", argument = "rule"
    )
  }
  table$cells
}

cells_of_function <- function(rule, needed, size) {
  cells <- all_cells(size)
  answers <- character(length(cells$n))
  # An argument that has one of the two names gets that number, wherever it stands.
  names <- ifelse(c("n", "dlt") %in% names(formals(args(rule))), c("n", "dlt"), "")
  i <- 0L
  failure <- tryCatch(error = identity, for (i in seq_along(answers)) {
    counts <- stats::setNames(list(as.double(cells$n[i]), as.double(cells$dlt[i])), names)
    answer <- as.vector(do.call(rule, counts))
    if (!is_string(answer) || !answer %in% decisions) {
      stop(sprintf("It gave %s.", show_value(answer)), call. = FALSE)
    }
    answers[i] <- answer
  })
  if (!is.null(failure) && cells$n[i] <= needed) {
    abort_i3p3(
      sprintf(
        "`rule` has no decision for n = %d, dlt = %d. %s", cells$n[i], cells$dlt[i],
        conditionMessage(failure)
      ),
      "It must take `n` and `dlt`, and return \"E\", \"S\", \"D\" or \"DU\".",
      argument = "rule"
    )
  }
  kept <- is.null(failure) | cells$n < cells$n[i]
  new_frame(lapply(c(cells, list(decision = answers)), `[`, kept))
}

#' @export
warn_design.i3p3_own_table <- function(design) {
  NextMethod()
  clean <- design$rule[design$rule$dlt == 0L & design$rule$n <= most_at_dose(design), ]
  down <- which(clean$decision %in% c("D", "DU"))[1L]
  if (!is.na(down) || !"E" %in% clean$decision) {
    warn_i3p3(
      if (is.na(down)) {
        "With this `rule`, the trial never escalates, even with no DLT."
      } else {
        sprintf("This `rule` gives %s for 0 DLTs in %d.", clean$decision[down], clean$n[down])
      },
      "A function gets the patients and then the DLTs, unless it names them `n` and `dlt`.",
      argument = "rule"
    )
  }
}

# Other designs' tables follow these settings, and a user may expect this one to.
warn_fixed_table <- function(design, changed) {
  if (!supports(design, "own_table") || "rule" %in% changed) {
    return(invisible())
  }
  fixed <- intersect(changed, c("target", "ei", if (has_own_exclusions(design)) exclusion_settings))
  if (length(fixed) > 0L) {
    warn_i3p3(
      sprintf("The cells of `rule` stay as they are, although `%s` changes.", fixed[1L]),
      "That includes its \"DU\" cells. Give `rule` again if the table should change too.",
      class = "i3p3_fixed_table", argument = "rule"
    )
  }
}

exclusion_settings <- c("exclusion_cutoff", "exclusion_min_n")

own_cell <- function(design, n, dlt) {
  design$rule$decision[design$rule$n == n & design$rule$dlt == dlt]
}

#' @export
dosing_conditions.i3p3_own_table <- function(design) {
  list(
    before = rule_text(design, "The decision table of {name} gives a letter for each number of
      patients and of DLTs."),
    subject = "the table", conditions = c(E = "gives E", S = "gives S", D = "gives D"),
    after = if ("DU" %in% design$rule$decision) {
      "If the table gives DU, the dose and all higher doses are excluded for good."
    }
  )
}

#' @export
chart_rules.i3p3_own_table <- function(design) {
  chart <- NextMethod()
  if ("DU" %in% design$rule$decision) {
    chart$exclusion <- paste(c("Does the table give DU?", chart$exclusion), collapse = " Or: ")
  }
  chart
}

#' @export
explain_cell.i3p3_own_table <- function(design, n, dlt, move) {
  sprintf("the design's table gives %s for %s", own_cell(design, n, dlt), observed_rate(n, dlt))
}

#' @export
explain_exclusion.i3p3_own_table <- function(design, n, dlt, cutoff) {
  if (identical(own_cell(design, n, dlt), "DU")) explain_cell(design, n, dlt, -1L) else NextMethod()
}

# The cells that an amendment of the rule changed, as a sentence; NULL if there are none.
describe_changed_cells <- function(before, after) {
  if (identical(before[["rule"]], after[["rule"]])) {
    return(NULL)
  }
  cells <- all_cells(min(table_reach(before), most_at_dose(after)))
  old <- table_cells(before, cells$n, cells$dlt)
  new <- table_cells(after, cells$n, cells$dlt)
  changed <- sprintf("%s in place of %s for %d of %d", new, old, cells$dlt, cells$n)[old != new]
  if (length(changed) > 0L) {
    sprintf("From then on, its table gives %s.", enumerate_some(changed, 12L))
  }
}
