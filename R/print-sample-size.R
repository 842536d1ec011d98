# A sample size as text and a table. Results saved without `aim` aimed at the mean, and have no
# `by_scenario`.

aims_at_worst <- function(x) identical(x[["aim"]], "worst") && x$scenarios > 1L

# PCS with a row for each size and a column for each scenario; NULL unless there are several.
pcs_by_scenario <- function(x) {
  rows <- x[["by_scenario"]]
  if (!is.null(rows) && x$scenarios > 1L) {
    names <- rows$scenario[seq_len(x$scenarios)]
    matrix(rows$pcs, ncol = x$scenarios, byrow = TRUE, dimnames = list(NULL, names))
  }
}

is_per_arm <- function(x) !is.null(x[["expansion"]])

sized_patients <- function(x, n) paste0(count_of(n, "patient"), if (is_per_arm(x)) " per arm")

sample_size_answer <- function(x) {
  goal <- if (is_per_arm(x)) {
    paste("probability of", percent(x$goal), "of recommending the best dose")
  } else {
    paste("probability of correct selection of", percent(x$goal))
  }
  goal <- if (aims_at_worst(x)) {
    paste("a", goal, "in every scenario")
  } else {
    paste(if (x$scenarios > 1L) "a mean" else "a", goal)
  }
  name <- if (is.null(x[["design"]])) "The expansion" else design_name(x$design)
  if (is_per_arm(x) && !is.null(x[["design"]])) name <- "The whole trial"
  if (is.na(x$n_max)) {
    return(sprintf(
      "%s does not reach %s with up to %s%s. The best is %s, with %d.", name, goal,
      sized_patients(x, max(x$curve$n_max)),
      if (isTRUE(x[["table_ends"]])) ", where its table ends" else "",
      percent_against(x$best$pcs, x$goal), x$best$n_max
    ))
  }
  short <- x$curve$n_max[x$curve$n_max > x$n_max & is_below(x$curve$pcs, x$goal)]
  sprintf(
    "%s reaches %s with %s%s.", name, goal, sized_patients(x, x$n_max),
    if (length(short) == 0L) {
      ""
    } else {
      paste(", but falls short again with", (if (is_per_arm(x)) as_ranges else enumerate)(short))
    }
  )
}

# The size from which every size that was tried reaches the goal, or NA. A smaller one may reach it
# too, since ties and whole numbers make the probability rise unevenly.
holding_size <- function(x) {
  sizes <- x$curve$n_max
  sizes[sizes > max(0L, sizes[is_below(x$curve$pcs, x$goal)])][1L]
}

holding_sentence <- function(x) {
  size <- holding_size(x)
  if (isTRUE(size > x$n_max)) {
    sprintf("From %s on, every size that was tried reaches it.", sized_patients(x, size))
  }
}

# The worst scenario at the size found, or else at the best size.
sample_size_worst <- function(x, hints) {
  each <- pcs_by_scenario(x)
  if (is.null(each)) {
    return(NULL)
  }
  size <- if (is.na(x$n_max)) x$best$n_max else x$n_max
  pcs <- each[match(size, x$curve$n_max), ]
  short <- !aims_at_worst(x) && !is.na(x$n_max) && is_below(min(pcs), x$goal)
  sprintf(
    "With %s the worst is scenario %s, at %s.%s", sized_patients(x, size),
    sub("^Scenario ", "", names(pcs)[which.min(pcs)]), percent_against(min(pcs), x$goal),
    if (short && hints) " To reach the goal in every scenario, use `aim = \"worst\"`." else ""
  )
}

sample_size_method <- function(x, hints) {
  simulated <- x$curve[x$curve$method != "exact", ]
  if (nrow(simulated) == 0L) {
    return("Every size is exact.")
  }
  close <- simulated$n_max[which(abs(simulated$pcs - x$goal) < 2 * simulated$pcs_se)]
  why <- if (!is.null(x[["accrual"]])) {
    "Every size is simulated in calendar time"
  } else if (is_per_arm(x)) {
    "Every size is simulated"
  } else {
    sprintf("From %d patients on the design is too large for the exact engine", simulated$n_max[1L])
  }
  paste0(
    sprintf(
      "%s: %s.", why,
      describe_method(list(method = "simulation", n_trials = x$n_trials, seed = x$seed))
    ),
    if (length(close) > 0L) {
      sprintf(
        " At %s patients the PCS is within two standard errors of the goal%s.",
        (if (is_per_arm(x)) as_ranges else enumerate)(close),
        if (hints) "; raise `n_trials`" else ""
      )
    }
  )
}

# `hints` adds what a user of R can change in the call.
sample_size_text <- function(x, hints = TRUE) {
  c(
    sample_size_answer(x), holding_sentence(x), sample_size_worst(x, hints),
    sample_size_method(x, hints), describe_accrual(x[["accrual"]]), oc_assumptions(x[["design"]]),
    sample_size_looks(x)
  )
}

own_bounds_scaled <- "At other sizes, the protocol's own bounds keep their share of each look."

arms_taken_as_given <- "This takes the arms' doses as given, and counts only their own patients."

describe_own_bounds <- function(expansion) {
  c(
    if (!is.null(expansion$toxic_at)) describe_toxicity_bound(expansion, NULL),
    if (!is.null(expansion$futile_at)) describe_futility_bound(expansion, NULL)
  )
}

sample_size_looks <- function(x) {
  expansion <- x[["expansion"]]
  c(
    if (length(expansion$looks) > 1L) {
      paste("The looks are scaled with the size.", describe_looks(expansion))
    },
    if (has_own_bounds(expansion)) c(own_bounds_scaled, describe_own_bounds(expansion)),
    if (isTRUE(x[["best_not_arm"]] > 0.005)) {
      sprintf(
        "The best dose is not an arm in %s%s of trials, which no size makes up for.",
        if (x$scenarios > 1L) "up to " else "", rounded_percent(x$best_not_arm)
      )
    },
    if (is.null(x[["design"]]) && reads_escalation(expansion)) arms_taken_as_given
  )
}

# Of the many sizes of an arm: every tenth, and those on either side of where the goal is crossed.
shown_sizes <- function(x) {
  sizes <- x$curve$n_max
  if (!is_per_arm(x) || length(sizes) <= 20L) {
    return(seq_along(sizes))
  }
  crossings <- utils::head(which(diff(is_below(x$curve$pcs, x$goal)) != 0L), 5L)
  sort(unique(c(which(sizes %% 10L == 0L | sizes == x$expansion$n), crossings, crossings + 1L)))
}

sample_size_table <- function(x) {
  # A PCS just short of the goal must not be rounded up to it.
  shown <- function(pcs) vapply(pcs, percent_against, "", x$goal, fewest = 1L)
  each <- pcs_by_scenario(x)
  columns <- list(PCS = x$curve$pcs)
  if (!is.null(each)) {
    columns <- c(
      list("Mean PCS" = rowMeans(each), "Worst" = apply(each, 1L, min)),
      if (ncol(each) <= few_scenarios) {
        stats::setNames(asplit(each, 2L), scenario_labels(colnames(each), "#"))
      }
    )
  }
  columns <- lapply(columns, shown)
  table <- new_frame(c(list(Patients = x$curve$n_max), columns, list(Method = x$curve$method)))
  if (is_per_arm(x)) names(table)[1L] <- "Patients per arm"
  table[shown_sizes(x), , drop = FALSE]
}

#' @export
as_blocks.i3p3_sample_size <- function(x, hints = TRUE, ...) {
  text <- sample_size_text(x, hints)
  c(
    headline(text[1L]), sentence_lines(text[-1L]),
    table_block(sample_size_table(x), "Probability of correct selection (PCS)")
  )
}
