#' Scenarios of true DLT rates
#'
#' `i3p3_scenarios()` gives the 14 scenarios of the i3+3 paper's Appendix A for one target.
#'
#' `i3p3_random_scenarios()` draws from the pseudo-uniform distribution of Clertant and O'Quigley.
#' The MTD's position `j` is uniform on the `D` doses. An upper bound is
#' `target + (1 - target) * M`, with `M` from Beta(max(`D - j`, 0.5), 1). The rates are sorted
#' uniform values under that bound, given that dose `j` is the closest to the target. That
#' conditional distribution is sampled directly, without rejection.
#'
#' @section Your own scenarios:
#' Wherever a function takes `true_tox`, it takes:
#' * a vector, with a rate for each dose;
#' * a matrix or data frame with a row for each scenario and a column for each dose, where row names
#'   or a column `scenario` name the scenarios; or
#' * a data frame in long form, with a row for each dose of each scenario, in any order. Its columns
#'   are `scenario` (optional if there is one scenario), `dose` or `level`, and the rate. Call the
#'   rate `true_tox` if there are further columns. Of those, `true_response` and `true_event` are
#'   used by a design that needs them, and may also be given as long data frames of their own; any
#'   others are ignored. `dose` may hold the design's doses, its levels, or positions from 1.
#'
#' @param target Number. The target DLT rate; 0.1, 0.17 or 0.3 for `i3p3_scenarios()`.
#' @param n Whole number. The number of scenarios. For a given seed, a larger `n` adds scenarios and
#'   keeps the first ones.
#' @param n_doses Whole number, at most 100. The number of doses.
#' @inheritParams i3p3_simulate
#' @return A numeric matrix with a scenario in each row and a dose in each column. Row names are the
#'   scenario numbers.
#' @references Clertant M, O'Quigley J (2017). Semiparametric dose finding methods. *Journal of the
#'   Royal Statistical Society, Series B* 79, 1487-1508.
#' @export
#' @examples
#' i3p3_scenarios(0.3)
#' i3p3_random_scenarios(5, n_doses = 4, target = 0.25, seed = 1)
i3p3_scenarios <- function(target) {
  check_given(missing(target), "target", "0.3")
  published <- utils::read.csv(system.file("extdata", "paper_scenarios.csv", package = "i3p3"))
  target <- check_probability(target, "target")
  rows <- is_same(published$target, target)
  if (!any(rows)) {
    abort_argument(
      "target", target, "one of the paper's targets: 0.1, 0.17 or 0.3",
      "For another target, use `i3p3_random_scenarios()`."
    )
  }
  label_scenarios(as.matrix(published[rows, -(1:2)]), published$scenario[rows])
}

#' @rdname i3p3_scenarios
#' @export
i3p3_random_scenarios <- function(n, n_doses, target, seed = NULL) {
  check_given(missing(n), "n", "1000")
  check_given(missing(n_doses), "n_doses", "6")
  check_given(missing(target), "target", "0.3")
  n_doses <- check_whole(n_doses, "n_doses", 1L, limits$doses)
  n <- check_whole(n, "n", 1L, limits$result_rows %/% n_doses)
  target <- check_probability(target, "target")
  label_scenarios(core_random_scenarios(n, n_doses, target, check_seed(seed)), seq_len(n))
}

label_scenarios <- function(rates, names) {
  dimnames(rates) <- list(names, paste0("dose", seq_len(ncol(rates))))
  rates
}

# `true_tox` for the core: `rates` has a column per scenario, and `names` labels them.
check_scenarios <- function(true_tox, designs) {
  check_given(missing(true_tox), "true_tox", "c(0.05, 0.1, 0.2, 0.3, 0.45)")
  if (is_long_form(true_tox)) true_tox <- widen_scenarios(true_tox, designs)
  rates <- scenario_columns(true_tox)
  names <- scenario_names(dimnames(rates)[[2L]], ncol(rates))
  for (design in designs) check_dose_count(design, nrow(rates), "true_tox")
  if (as.double(length(rates)) * length(designs) > limits$result_rows) {
    abort_i3p3(
      sprintf("The result would have over %s rows.", number(limits$result_rows)),
      "Split `true_tox` or the designs over several calls."
    )
  }
  check_rates(rates, names)
  dimnames(rates) <- NULL
  list(rates = rates, names = names)
}

# A row without a name, such as the first of rbind(p / 2, p), is named by its number.
scenario_names <- function(given, count) {
  if (is.null(given)) {
    return(seq_len(count))
  }
  blank <- is.na(given) | !grepl("[^ ]", given, useBytes = TRUE)
  if (anyDuplicated(given[!blank])) {
    abort_argument("rownames(true_tox)", given, "distinct names", "Rename one of the two.")
  }
  numbers <- as.character(which(blank))
  numbers <- ifelse(numbers %in% given, paste("row", numbers), numbers)
  replace(given, blank, utils::tail(make.unique(c(given[!blank], numbers)), sum(blank)))
}

scenario_columns <- function(true_tox) {
  if (is.data.frame(true_tox)) true_tox <- scenario_matrix(true_tox)
  if (!is.numeric(true_tox) || length(true_tox) == 0L || length(dim(true_tox)) > 2L) {
    abort_argument(
      "true_tox", true_tox, "a numeric vector, or a matrix or data frame with a scenario per row"
    )
  }
  rates <- if (is.matrix(true_tox)) t(unclass(true_tox)) else cbind(as.vector(true_tox))
  if (is.integer(rates)) rates + 0 else rates
}

# A column named `scenario` names the rows. Any other column must be a dose.
scenario_matrix <- function(frame) {
  columns <- as.list(frame)
  key <- tolower(names(columns))
  stray <- key == "target" | key != "scenario" & !vapply(columns, is.numeric, NA)
  if (any(stray)) {
    abort_i3p3(
      sprintf("Column %s of `true_tox` is not a dose's DLT rates.", quote_text(key[stray][1L])),
      "Keep one numeric column per dose and, to name the rows, one called `scenario`.",
      argument = "true_tox"
    )
  }
  rates <- as.matrix(as.data.frame(frame)[key != "scenario"])
  if ("scenario" %in% key) rownames(rates) <- as.character(columns[[match("scenario", key)]])
  rates
}

check_rates <- function(rates, names) {
  if (anyNA(rates) || min(rates) < 0 || max(rates) > 1) {
    at <- which(is.na(rates) | rates < 0 | rates > 1, arr.ind = TRUE)[1L, ]
    value <- rates[at[[1L]], at[[2L]]]
    abort_i3p3(
      sprintf(
        "`true_tox` must hold rates from 0 to 1, not %s (scenario %s, dose %d).",
        value, names[at[[2L]]], at[[1L]]
      ),
      percent_hint(value) %||% "Give a rate for every dose.", argument = "true_tox"
    )
  }
  falling <- core_decreasing(rates)
  if (any(falling)) {
    warn_i3p3(
      sprintf(
        "`true_tox` decreases with dose in %s, first in scenario %s.",
        count_of(sum(falling), "scenario"), names[falling][1L]
      ),
      "Every design here assumes that toxicity does not decrease. Check the order of the doses.",
      plain = sprintf(
        "The DLT rate decreases with dose in scenario %s. Every design assumes that it does not.",
        enumerate_some(names[falling])
      )
    )
  }
}
