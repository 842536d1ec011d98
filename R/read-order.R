# Stage 5: the order of treatment. It comes from numbered cohorts and first-dose dates, which must
# agree; without either, from the rows, unless something in the table contradicts that.

# Puts the rows of the table in order, and adds `cohort` to its values. Expansion patients come
# last; see read-arm-order.R.
put_in_order <- function(table, design) {
  expansion <- marked(table, "expansion")
  escalation <- order_escalation(keep_rows(table, which(!expansion)), design)
  if (!any(expansion)) {
    return(escalation)
  }
  arms <- order_arms(keep_rows(table, which(expansion)), design)
  later <- which(expansion)[arms$rows]
  table$arms_ordered <- arms$ordered
  cohort <- escalation$values$cohort
  if (!is.null(cohort)) {
    cohort <- c(cohort, max(cohort, 0L) + run_numbers(table$values$position[later]))
  }
  table <- keep_rows(table, c(match(escalation$rows, table$rows), later))
  table$values$cohort <- cohort
  table$unchecked <- escalation$unchecked
  table$cohort_names <- escalation$cohort_names
  table$notes <- c(escalation$notes, sprintf(
    "Read as expansion patients, who do not count in the escalation: %s.",
    name_rows(utils::tail(table$rows, length(later)))
  ))
  table
}

order_escalation <- function(table, design) {
  main <- !marked(table, "backfill")
  cohorts <- read_cohorts(table, main, design)
  clock <- columns_for(table, "start_date", "order")
  clock <- clock[order(!clock %in% columns_for(table, "order"))][1L]
  rows <- agreed_order(table, cohorts, clock, main, design)
  by <- c(if (!is.null(cohorts$number)) cohorts$column, clock[!is.na(clock)])
  if (is.unsorted(rows)) {
    table <- with_note(table, sprintf(
      "The rows were put in treatment order, by %s.", enumerate(quote_text(table$headers[by]))
    ))
  }
  table <- keep_rows(table, rows)
  table$values$cohort <- number_cohorts(table, cohorts$label[rows], main[rows], is.na(clock))
  table$cohort_names <- own_cohort_names(cohorts, rows[main[rows]])
  check_first_level(table, table$values$position, design)
  if (!is.null(cohorts)) table <- with_odd_cohorts(table, cohorts$column, main[rows])
  if (table$read_before || !is.na(clock)) {
    return(table)
  }
  if (length(by) == 0L) {
    return(check_row_order(table, main, design))
  }
  lettered <- anyDuplicated(cohorts$number[!duplicated(cohorts$label)]) > 0L
  if (lettered || may_name_levels(table, main[rows], design)) {
    check_other_orders(table, main[rows], design)
  }
  table
}

# The one order that every way to read the dates gives.
agreed_order <- function(table, cohorts, clock, main, design) {
  position <- table$values$position
  times <- if (is.na(clock)) list(NULL) else time_readings(table, clock)
  if (length(times) > 1L && !is.null(cohorts$number)) {
    agrees <- vapply(times, function(time) !any(out_of_turn(cohorts, time, position, main)), NA)
    if (any(agrees)) times <- times[agrees]
  }
  orders <- lapply(times, function(time) row_order(table, cohorts, clock, time, main, design))
  # Within a numbered cohort the order does not matter.
  outcome <- paste(position, if (is.null(cohorts$number)) role_text(table, "dlt"))
  if (length(unique(lapply(orders, function(at) outcome[at]))) > 1L) {
    refuse_swappable(
      table, clock, table$date_orders, "which would put the patients in another order"
    )
  }
  orders[[1L]]
}

# Whether each dose has one cohort, and some cohort is too large to have been treated in one turn.
may_name_levels <- function(table, main, design) {
  cohort <- table$values$cohort[main]
  !anyDuplicated(table$values$position[main][!duplicated(cohort)]) &&
    any(tabulate(cohort) >= oversize(design))
}

# A cohort may have a patient more than planned, as a replacement.
oversize <- function(design) max(if (!is.null(design$cohort_size)) cohort_sizes(design), 1L) + 2L

# For each way to read the column, each row's time.
time_readings <- function(table, column) {
  if (column %in% columns_for(table, "order")) {
    text <- table$text[[column]]
    time <- natural_rank(text)
    refuse_or_ignore(table, column, is.na(time) & !is_void(text), "is not a number", "Correct it.")
    return(list(time))
  }
  days <- column_dates(table, column)
  lapply(table$date_orders, function(order) unname(days[, order]))
}

# Numbers, bare or after a prefix that all share, as in "P07".
natural_rank <- function(text) {
  numbers <- read_numbers(text)
  prefixes <- unique(sub("[0-9]+$", "", text[!is_void(text)]))
  if (length(prefixes) == 1L) read_numbers(first_match(text, "[0-9]+$")) else numbers
}

roman_numerals <- tolower(utils::as.roman(1:39))

ordinals <- c(
  "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"
)

# The number in "2", "Cohort 2 (20 mg)", "C2", "2B", "II", "B" or "Second"; NA for other labels.
cohort_numbers <- function(labels) {
  text <- sub(
    "^(cohorte?|kohorte|coh|c|group)?[ ._#]*(no\\.? ?)?", "", tolower(labels), perl = TRUE
  )
  text <- sub("^-(?=[0-9])", "", text, perl = TRUE)
  below <- grepl("(^|[ \u2212])[-\u2212][0-9]", sub(" ?[(:].*", "", labels))
  amount <- grepl(paste0("^[0-9.,]+ ?", unit_pattern), text, perl = TRUE)
  roman <- match(first_match(text, "^[ivx]+\\b"), roman_numerals)
  # What all share, as "1.1" and "1.2" or "ESC-01" and "ESC-02" do, names the part of the study.
  part <- unique(first_match(text, "^[0-9]+[-.](?=[1-9])|^(?!dl|level|dose)\\D+(?=[0-9]+$)"))
  if (length(part) == 1L) text <- substring(text, nchar(part) + 1L)
  named <- sub("^cohort ", "", plain_words(labels))
  ways <- list(roman, match(named, letters), match(sub(" cohort$", "", named), ordinals))
  numbers <- Find(Negate(anyNA), ways) %||% read_numbers(first_match(text, "^[0-9]{1,6}"))
  replace(numbers, amount | below, NA)
}

# "Cohort 02", "C2" and "2.0" are one name.
cohort_key <- function(text) {
  label <- sub("^(cohort|c)?#?0*(?=[0-9])", "", fold_text(text), perl = TRUE)
  sub("^([0-9]+)[.,]0+$", "\\1", label)
}

# The table's names for the cohorts of these rows, unless they count in turn from 1, as ours do.
own_cohort_names <- function(cohorts, rows) {
  first <- rows[!duplicated(cohorts$label[rows])]
  numbers <- cohorts$number[first]
  if (length(numbers) == 0L || any(numbers != seq_along(numbers))) cohorts$text[first]
}

# `text`, `label` and, if all main cohorts have one, `number`.
read_cohorts <- function(table, main, design) {
  column <- columns_for(table, "cohort")[1L]
  if (is.na(column)) {
    return(NULL)
  }
  read <- function(column) {
    text <- table$text[[column]]
    refuse_cells(
      table, column, main & (is_void(text) | grepl("^(\\?|-?inf(inity)?)$", tolower(text))),
      "names no cohort", "Fill it in, or mark the patient as backfill or as in the expansion."
    )
    cohort_key(text)
  }
  read_agreed(table, "cohort", function(column) match(read(column), read(column)))
  label <- read(column)
  number <- per_value(table$text[[column]], cohort_numbers)
  position <- table$values$position[main]
  refuse_cells(
    table, column, replace(main, main, position != position[match(label[main], label[main])]),
    "has patients at two doses", "Give each dose a cohort of its own."
  )
  # A cohort may be named after its dose.
  amounts <- dose_amounts(design$doses)[position]
  by_dose <- length(amounts) > 0L &&
    isTRUE(all(number[main] == amounts) && all(amounts != position))
  list(
    column = column, text = table$text[[column]], label = label,
    number = if (!anyNA(number[main]) && !by_dose) number
  )
}

# Among numbered cohorts, a name with no number may be a typing error. It makes a cohort of its own.
with_odd_cohorts <- function(table, column, main) {
  unnumbered <- is.na(per_value(table$text[[column]], cohort_numbers))
  with_unchecked_entries(table, column, main & unnumbered & !all(unnumbered[main]))
}

# The main rows that began before an earlier cohort had all begun. At one dose, cohorts may overlap.
out_of_turn <- function(cohorts, time, position, main) {
  known <- which(main & !is.na(time))
  known <- known[order(cohorts$number[known], time[known])]
  number <- cohorts$number[known]
  before <- function(values, groups) c(-Inf, cummax(values))[match(groups, groups)]
  stretch <- cumsum(c(TRUE, diff(position[known]) != 0L & diff(number) != 0))
  began <- floor(time[known])
  wrong <- began < before(began, stretch) | began < before(began[match(number, number)], number)
  seq_along(time) %in% known[wrong]
}

row_order <- function(table, cohorts, clock, time, main, design) {
  position <- table$values$position
  rows <- seq_along(position)
  number <- cohorts$number
  if (is.null(time)) {
    sorted <- if (is.null(number)) rows[main] else order_by_cohort(table, cohorts, main, design)
    return(with_backfill(table, sorted, rep(NA, length(rows)), cohorts$label))
  }
  # "2A" and "2B" may be two visits to one level, so only their dates can place them.
  lettered <- anyDuplicated(number[main][!duplicated(cohorts$label[main])]) > 0L
  if (!is.null(number) && !(lettered && !anyNA(time[main]))) {
    refuse_cells(
      table, clock, out_of_turn(cohorts, time, position, main),
      sprintf(
        "is earlier than a patient of an earlier cohort, so it disagrees with column %s",
        quote_text(table$headers[cohorts$column])
      ),
      sprintf(
        "Correct the date or the cohort. If %s does not number the cohorts in turn, ignore it.",
        quote_text(table$headers[cohorts$column])
      )
    )
    sorted <- rows[main][order(number[main], match(cohorts$label, cohorts$label)[main], time[main])]
    return(with_backfill(table, sorted, time, cohorts$label))
  }
  sorted <- order_by_time(table, clock, time, main)
  if (is.null(cohorts)) {
    return(sorted)
  }
  with_backfill(table, sorted[main[sorted]], order(sorted), cohorts$label)
}

order_by_time <- function(table, clock, time, main) {
  rows <- seq_along(time)
  if (!is.unsorted(time, na.rm = TRUE)) {
    return(rows)
  }
  # A patient with neither a date nor an outcome has not started yet.
  refuse_cells(
    table, clock, is.na(time) & !is_void(role_text(table, "dlt")),
    "leaves this patient's place unknown, as the rows are not in order",
    "Fill it in, or list the rows in treatment order."
  )
  newest_first <- !is.unsorted(rev(time), na.rm = TRUE)
  sorted <- order(time, if (newest_first) -rows else rows)
  position <- table$values$position[main]
  refuse_cells(
    table, clock, replace(main, main, position != position[match(time[main], time[main], NA, NA)]),
    "is shared by patients at two doses, so their order is unknown",
    "Add a column that numbers the cohorts, or list the rows in treatment order."
  )
  sorted
}

# Numbers may count the cohorts in turn, or only name their dose levels. Rows are moved only where
# the second cannot be.
order_by_cohort <- function(table, cohorts, main, design) {
  rows <- which(main)
  number <- cohorts$number[rows]
  if (!is.unsorted(number)) {
    return(rows)
  }
  label <- cohorts$label[rows]
  position <- table$values$position[rows]
  sorted <- order(number, match(label, label))
  as_listed <- is_coherent(position, design)
  lettered <- anyDuplicated(number[!duplicated(label)]) > 0L
  blocks <- rle(label)
  if (lettered && as_listed && !anyDuplicated(blocks$values)) {
    return(rows)
  }
  sizes <- table$values[["n"]][rows] %||% rep(1L, length(rows))
  one_per_dose <- !anyDuplicated(position[!duplicated(label)])
  revisited <- one_per_dose &&
    any(tapply(sizes, label, sum)[blocks$values[duplicated(blocks$values)]] >= oversize(design))
  refuse_cells(
    table, cohorts$column,
    (lettered || revisited || as_listed && !is_coherent(position[sorted], design)) &
      seq_along(main) %in% rows[number < cummax(number)],
    "comes after a later cohort, and may name a dose level and not its place in the trial",
    "Number the cohorts through the whole trial, or add the dates of the first doses."
  )
  rows[sorted]
}

run_numbers <- function(x) cumsum(c(TRUE, x[-1L] != x[-length(x)]))[seq_along(x)]

# From 1, for rows that are in order; NULL when the table does not give the cohorts.
number_cohorts <- function(table, label, main, undated) {
  if (is.null(label)) {
    return(if (table$counts) seq_along(main))
  }
  cohort <- run_numbers(paste(label, table$values$position, main))
  refuse_cells(
    table, columns_for(table, "cohort")[1L],
    undated & main & !duplicated(cohort) & duplicated(paste(label, main)),
    "comes after a later cohort",
    "List the rows in treatment order, and number the cohorts through the whole trial."
  )
  cohort
}

# Whether a trial could have met its doses in this order: from the start, and upwards one by one.
is_coherent <- function(position, design) {
  start <- start_position(design)
  met <- unique(position)
  if (length(design$added) > 0L) met <- met[dose_arrivals(design, dose_count(design))[met] == 1L]
  upward <- met[met >= start]
  length(upward) == 0L || met[1L] == upward[1L] && !is.unsorted(upward)
}
