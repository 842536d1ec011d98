#' Variations of a design
#'
#' Makes one design for each combination of the given values. Settings that were left to their
#' defaults follow the change: varying `target` moves a default `ei`, skeleton or prior with it.
#'
#' @param design A design, or `NULL` for i3+3.
#' @param ... Named arguments of the design's constructor. A vector varies by element. A setting
#'   that is itself a vector or a list, such as `ei`, `doses` or a schedule of cohort sizes, varies
#'   over a `list()` of values. Names on the values become their labels.
#' @return A named list of at most 10,000 designs, for any function that takes several.
#' @section Settings as columns:
#' In the results of several designs, `as.data.frame()`, `summary()`, `tidy()` and `glance()`
#' have a column for each setting that was given different values in designs of one kind. A setting
#' of one number, string or flag keeps its type, with `NA` where a design has none; any other is
#' given as text.
#' @family designs
#' @export
#' @examples
#' intervals <- list(c(0.25, 0.35), c(0.27, 0.33))
#' designs <- i3p3_vary(i3p3_design(0.3), ei = intervals, cohort_size = 2:3)
#' names(designs)
#' glance(i3p3_exact(designs, i3p3_scenarios(0.3)))[c("ei", "cohort_size", "pcs")]
i3p3_vary <- function(design = NULL, ...) {
  if (!is.null(design)) design <- check_design(design)
  grid <- list(...)
  if (length(grid) == 0L || !rlang::is_named(grid)) {
    abort_i3p3("`...` must name the settings to vary.", "For example: `cohort_size = 2:4`.")
  }
  check_unused(grid[duplicated(names(grid))], hint = "Give each setting once.")
  grid <- Map(grid_values, grid, names(grid))
  if (prod(lengths(grid)) > limits$designs) {
    abort_i3p3(
      sprintf("`...` makes %s designs.", number(prod(lengths(grid)))),
      sprintf("The limit is %s. Vary fewer values.", number(limits$designs))
    )
  }
  picks <- expand.grid(lapply(grid, seq_along))
  designs <- lapply(seq_len(nrow(picks)), function(row) {
    changes <- Map(function(values, pick) values[[pick[row]]], grid, picks)
    if (is.null(design)) new_design("i3p3", changes) else update_design(design, changes)
  })
  # The values are labelled last, when making the designs has checked them.
  labels <- Map(function(values, pick, name) paste(name, "=", value_labels(values)[pick]),
                grid, picks, names(grid))
  names(designs) <- number_repeats(do.call(paste, c(unname(labels), sep = ", ")))
  designs
}

# Some settings take a vector or a list as one value.
is_one_value <- function(values, name) {
  isTRUE(settings_of("design")[[name]]$type$vector) && is.atomic(values) ||
    name == "prior" && "mean" %in% names(values) || is.object(values) || !is.vector(values)
}

# A list of the values of one setting.
grid_values <- function(values, name) {
  if (is_one_value(values, name)) values <- list(values)
  if (length(values) == 0L || length(values) > limits$designs) {
    abort_argument(name, values, sprintf("1 to %s values", number(limits$designs)))
  }
  as.list(values)
}

value_labels <- function(values) {
  labels <- rlang::names2(values)
  for (i in which(!nzchar(labels))) labels[i] <- value_label(values[[i]], i)
  labels
}

value_label <- function(value, position) {
  if (is.object(value) && startsWith(class(value)[1L], "i3p3_")) {
    return(format(value))
  }
  if (is.null(value)) {
    return("NULL")
  }
  if (!is.atomic(value)) {
    return(paste0("#", position))
  }
  if (length(value) == 1L) paste(value) else paste0("[", toString(value), "]")
}

# A result's `rows`, with what they can say of its `designs`.
with_design_columns <- function(rows, designs) {
  designs <- Filter(function(design) inherits(design, "i3p3_design"), designs)
  if (length(designs) == 0L) rows else with_kinds(with_varied_settings(rows, designs), designs)
}

# These come last, so that the columns of earlier releases keep their places.
newest_columns <- c(
  paste0(rep(c("total_duration", recommended_rates), each = 3L), c("", "_se", "_sd")), "kind"
)

with_kinds <- function(rows, designs) {
  rows$kind <- rows[["kind"]] %||% design_kinds_of(designs)[match(rows$design, names(designs))]
  newest_last(rows)
}

newest_last <- function(rows) rows[order(match(names(rows), newest_columns, 0L))]

design_kinds_of <- function(designs) vapply(designs, .subset2, "", "kind", USE.NAMES = FALSE)

with_varied_settings <- function(rows, designs) {
  # Joined results can repeat a name. If it stands for different designs, no one value is right.
  first <- match(names(designs), names(designs))
  if (length(designs) < 2L || !identical(unname(designs), unname(designs[first]))) {
    return(rows)
  }
  at <- match(rows$design, names(designs))
  for (name in setdiff(varied_settings(designs), names(rows))) {
    rows[[name]] <- setting_column(lapply(unname(designs), `[[`, name))[at]
  }
  rows
}

varied_settings <- function(designs) {
  by_kind <- split(designs, in_order(vapply(designs, `[[`, "", "kind")))
  unique(unlist(lapply(by_kind, function(alike) {
    given <- unique(unlist(lapply(alike, `[[`, "given")))
    Filter(function(name) length(unique(lapply(alike, `[[`, name))) > 1L, given)
  })))
}

setting_column <- function(values) {
  if (all(vapply(values, function(x) is.null(x) || is.atomic(x) && length(x) == 1L, NA))) {
    return(unlist(replace(values, lengths(values) == 0L, NA), use.names = FALSE))
  }
  distinct <- unique(values)
  labels <- number_repeats(unlist(Map(value_label, distinct, seq_along(distinct))))
  labels[lengths(distinct) == 0L] <- NA
  labels[vapply(values, function(value) Position(function(x) identical(x, value), distinct), 0L)]
}
