# Scenarios in long form: a data frame with a row for each dose of each scenario.

is_long_form <- function(true_tox) {
  is.data.frame(true_tox) && any(tolower(names(true_tox)) %in% c("dose", "level"))
}

# The rates of `name`, "true_response" or "true_event", in wide form. They are the `given` ones or
# else, if the designs have a use for them, a column of `true_tox` in long form.
other_rates <- function(name, given, true_tox, designs) {
  if (missing(true_tox)) true_tox <- NULL
  in_true_tox <- is_long_form(true_tox) && name %in% tolower(names(true_tox))
  if (in_true_tox && !is.null(given)) {
    warn_i3p3(
      sprintf("`%1$s` is given, so the column `%1$s` of `true_tox` is not used.", name),
      "Drop one of the two."
    )
  }
  source <- given %||% if (in_true_tox && uses_rates(name, designs)) true_tox
  if (!is_long_form(source)) {
    return(given)
  }
  wide <- widen_scenarios(source, Filter(Negate(is_expansion), designs), name)
  in_order_of(wide, scenario_labels_of(true_tox))
}

# Other rates may list their scenarios in another order than `true_tox` does.
in_order_of <- function(rates, labels) {
  reorders <- length(labels) > 1L && setequal(labels, rownames(rates))
  if (reorders) rates[labels, , drop = FALSE] else rates
}

scenario_labels_of <- function(true_tox) {
  column <- if (is.data.frame(true_tox)) true_tox[tolower(names(true_tox)) == "scenario"]
  if (length(column) > 0L) unique(as.character(column[[1L]])) else rownames(true_tox)
}

# `designs` may be expansions alone.
uses_rates <- function(name, designs) {
  any(vapply(designs, FUN.VALUE = NA, function(design) {
    expansion <- if (is_expansion(design)) design else design[["expansion"]]
    if (name == "true_event") {
      !is.null(expansion) && !monitors_dlt(expansion)
    } else {
      !is.null(expansion) || isTRUE(design[["backfill"]]$needs_response)
    }
  }))
}

# A matrix of the rates called `name`, with a row for each scenario. A dose that a scenario lacks is
# NA.
widen_scenarios <- function(frame, designs, name = "true_tox") {
  columns <- stats::setNames(as.list(frame), tolower(names(frame)))
  rates <- long_rates(columns, name)
  scenario <- as.character(columns[["scenario"]] %||% rep(1L, nrow(frame)))
  if (anyNA(scenario)) refuse_long_form(name, "has a row with no `scenario`", "Fill in every row.")
  listed <- Filter(function(design) dose_count(design) > 0L, designs)
  position <- long_positions(columns[["dose"]] %||% columns[["level"]], listed, name)
  names <- unique(scenario)
  wide <- matrix(NA_real_, length(names), max(position, vapply(listed, dose_count, 0L)))
  at <- cbind(match(scenario, names), position)
  wide[at] <- rates
  clash <- which(wide[at] != rates | is.na(wide[at]) != is.na(rates))[1L]
  if (!is.na(clash)) {
    refuse_long_form(
      name, sprintf("has two rates for dose %d of scenario %s", position[clash], scenario[clash]),
      "Give each dose once in each scenario, and name the scenarios in a column `scenario`."
    )
  }
  if (!is.null(columns[["scenario"]])) rownames(wide) <- names
  wide
}

refuse_long_form <- function(name, problem, hint) {
  abort_i3p3(sprintf("`%s` is in long form, but %s.", name, problem), hint, argument = name)
}

long_rates <- function(columns, name) {
  named <- c("true_tox", "true_response", "true_event")
  others <- columns[!names(columns) %in% c("scenario", "dose", "level", named)]
  rates <- columns[[name]] %||% if (length(others) == 1L) others[[1L]]
  if (!is.numeric(rates) || length(rates) == 0L) {
    refuse_long_form(
      name,
      paste(
        "it is not clear which column holds the", if (name == "true_tox") "DLT rates" else "rates"
      ),
      sprintf("Put them in a numeric column called `%s`.", name)
    )
  }
  rates
}

# Each of the ways to read `doses` puts them in the same order, so any that fits them all will do.
long_positions <- function(doses, designs, name) {
  if (is.factor(doses)) doses <- as.character(doses)
  distinct <- unique(doses)
  if (length(distinct) > limits$doses) {
    refuse_long_form(name, sprintf("has over %d doses", limits$doses), "Check its column of doses.")
  }
  readings <- if (length(designs) == 0L) {
    list(unlisted_positions(distinct))
  } else {
    unlist(lapply(unique(lapply(designs, dose_list_of)), listed_positions, distinct), FALSE)
  }
  fitting <- Find(function(positions) length(positions) > 0L && !anyNA(positions), readings)
  if (is.null(fitting)) {
    refuse_long_form(
      name,
      sprintf("its doses, %s, cannot be matched to those of the design", show_value(distinct)),
      "Use the design's own `doses` or `levels`, or positions from 1 at the lowest dose."
    )
  }
  fitting[match(doses, distinct)]
}

listed_positions <- function(dose_list, doses) {
  list(
    match(doses, dose_list$doses),
    if (is.numeric(doses)) match(doses, dose_amounts(dose_list$doses)),
    position_of(dose_list, doses), match(doses, seq_len(dose_count(dose_list)))
  )
}

# Without a list of doses to match, they must be numbers, or amounts in one unit.
unlisted_positions <- function(doses) {
  amounts <- if (is.numeric(doses) || is.character(doses)) dose_amounts(doses)
  match(amounts, sort(unique(amounts)))
}
