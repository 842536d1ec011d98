# Scenarios pasted from a spreadsheet: a row for each, with or without a header row and a column of
# names.

# `paste` has the `text`; the `scenario` and the `block` that it went into, counted from 0; the
# table that it went `into`; and whether that is `editable`. Returns the text for the field `rates`,
# and `notes` on how it was understood.
paste_scenarios <- function(paste, design) {
  if (!isTRUE(paste$editable)) {
    refuse_scenarios(
      "This set cannot be edited, since that would replace your own scenarios.",
      "Choose \"Your own\" first, or add these to your own."
    )
  }
  block <- names(scenario_blocks)[paste$block + 1L]
  pasted <- read_pasted(paste$text, design, block)
  new <- do.call(rows_of_rates, stats::setNames(list(pasted$rates), block))
  if (block == "tox") new <- with_rows_joined(new)
  old <- scenario_rows(paste$into)
  # Several scenarios at the top are a whole table. Anything else goes where it was pasted.
  whole <- block == "tox" && paste$scenario == 0L && length(new) > 1L
  if (whole) {
    rows <- lapply(new, with_other_blocks, if (pasted$named) old)
    lead <- paste("The table now holds the", count_of(length(new), "scenario"), "that you pasted.")
  } else {
    rows <- pasted_into(old, new, paste$scenario, pasted$named)
    changed <- quoted_list(row_names(rows[paste$scenario + seq_along(new)]))
    lead <- sprintf("The %ss of %s were replaced.", scenario_blocks[[block]], changed)
  }
  notes <- c(lead, pasted$notes, describe_lost_blocks(old, rows))
  list(rates = scenario_text(rows), notes = paste(notes, collapse = " "))
}

# As in the app's own table, a row named "response rate" or "event rate" is of the scenario above.
with_rows_joined <- function(rows) {
  joined <- list()
  for (row in rows) {
    block <- sub("s?( rates?)?( #[0-9]+)?$", "", tolower(row$name))
    if (!block %in% names(scenario_blocks)[-1L]) {
      joined <- c(joined, list(row))
    } else if (length(joined) > 0L) {
      joined[[length(joined)]][[block]] <- row$tox
    } else {
      refuse_scenarios(sprintf("The row %s has no scenario above it.", quote_text(row$name)))
    }
  }
  joined
}

# A scenario keeps the rates that were not pasted, if one of the `old` has its name.
with_other_blocks <- function(row, old) {
  utils::modifyList(Find(function(own) own$name == row$name, old) %||% list(), row)
}

describe_lost_blocks <- function(old, rows) {
  has_others <- function(row) length(c(row[["response"]], row[["event"]])) > 0L
  lost <- setdiff(row_names(Filter(has_others, old)), row_names(Filter(has_others, rows)))
  if (length(lost) > 0L) {
    sprintf("The rates of response or other events of %s are gone.", quoted_list(lost))
  }
}

# The `new` rows take the place of those that follow the first `before`.
pasted_into <- function(rows, new, before, named) {
  for (i in seq_along(new)) {
    at <- before + i
    own <- if (at <= length(rows)) rows[[at]] else list(name = paste("Scenario", at))
    if (is.null(new[[i]]$tox)) {
      if (at > length(rows) || named && new[[i]]$name != own$name) {
        refuse_scenarios(sprintf("No scenario at that place goes with pasted row %d.", i))
      }
    } else if (named && new[[i]]$name != own$name) {
      own <- new[[i]] # another scenario does not inherit this one's responses
    }
    rows[[at]] <- utils::modifyList(own, new[[i]][-1L])
  }
  rows
}

# Returns the `rates` with a named row for each scenario, whether they came `named`, and `notes`.
read_pasted <- function(text, design, block = "tox") {
  if (nchar(text, "bytes") > app_limits$characters) {
    refuse_scenarios(sprintf("The app takes %s characters.", number(app_limits$characters)))
  }
  rows <- pasted_rows(text)
  header <- if (length(rows) > 0L && is_header_row(rows, design)) rows[[1L]]
  if (!is.null(header)) rows <- rows[-1L]
  if (length(rows) == 0L) refuse_scenarios("It has no rates, apart from any row of headers.")
  check_scenario_count(length(rows))
  check_header_doses(header, design)
  named <- has_name_column(rows, header, dose_count(design))
  names <- if (named) vapply(rows, `[`, "", 1L) else character(length(rows))
  names[!nzchar(names)] <- paste("Scenario", which(!nzchar(names)))
  if (named) rows <- lapply(rows, `[`, -1L)
  like_doses <- is.null(header) && lists_doses(rows[[1L]], design)
  percentages <- are_percentages(rows)
  if (percentages) rows <- lapply(rows, as_percentages)
  check_whole_rows(rows, dose_count(design))
  rates <- do.call(rbind, Map(typed_rates, rows, names, list(design), block))
  rownames(rates) <- number_repeats(names)
  list(rates = rates, named = named, notes = c(
    if (!is.null(header)) "The first row was taken as headers, and left out.",
    if (like_doses) "The first row has the same numbers as the doses: undo if it is a header.",
    if (named) "The first column was taken as names." else "There was no column of names.",
    if (percentages) "The numbers were read as percentages."
  ))
}

check_whole_rows <- function(rows, count) {
  if (max(lengths(rows)) < count) {
    refuse_scenarios(
      sprintf("It has %s in a row.", count_of(max(lengths(rows)), "rate")),
      sprintf("Paste whole rows, with a rate for each of the %s.", count_of(count, "dose"))
    )
  }
}

# The cells of each row. A comma is a decimal mark, unless nothing else separates the cells.
pasted_rows <- function(text) {
  lines <- strsplit(gsub("[ \u00a0\u202f]+%", "%", text), "[\r\n]+")[[1L]]
  found <- Find(function(mark) any(grepl(mark, lines)), c("\t", ";", ", ", "^[^ ]*,[^ ]*,|[.].*,"))
  separator <- if (is.null(found)) " +" else if (found %in% c("\t", ";")) found else ","
  rows <- lapply(strsplit(if (is.null(found)) trim(lines) else lines, separator), function(cells) {
    cells <- sub("^([0-9]*),([0-9]+%?)$", "\\1.\\2", sub("^\"(.*)\"$", "\\1", trim(cells)))
    # Spaces do not part the words of a name.
    words <- if (is.null(found)) sum(cumprod(is.na(as_numbers(cells)))) else 0L
    if (words > 1L && words < length(cells)) {
      cells <- c(paste(cells[seq_len(words)], collapse = " "), cells[-seq_len(words)])
    }
    cells[seq_len(max(0L, which(nzchar(cells))))]
  })
  rows[lengths(rows) > 0L]
}

# "Scenario", "Dose level", "Dose (mg)" or "mg/m2".
is_heading <- function(cell) {
  words <- trim(gsub(paste0("[][(),:]|\\bin\\b|", unit_pattern), "", tolower(cell), perl = TRUE))
  nzchar(cell) & grepl("^((scenario|name|dose|level|dose level)s?)?$", words)
}

# A header has words over the rates, or the design's own doses or levels. A first row with a name
# like the others, and numbers on their scale, is a scenario even if it equals the doses.
is_header_row <- function(rows, design) {
  over_rates <- utils::tail(rows[[1L]], dose_count(design))
  corner <- if (length(rows[[1L]]) > length(over_rates)) rows[[1L]][1L] else ""
  if (all(is.na(as_numbers(over_rates))) || is_heading(corner)) {
    return(TRUE)
  }
  below <- lapply(rows[-1L], `[`, -1L)
  # It alone lacks a name.
  if (length(below) > 0L && identical(which(!nzchar(vapply(rows, `[`, "", 1L))), 1L)) {
    return(TRUE)
  }
  lists_doses(over_rates, design) && (
    grepl("^(dose|level)", tolower(corner)) ||
      length(below) > 0L && (!nzchar(corner) || !are_percentages(below))
  )
}

lists_doses <- function(cells, design) {
  positions <- seq_len(dose_count(design))
  known <- list(dose_amounts(design$doses), level_of(design, positions), positions)
  all(is_decimal(cells)) &&
    any(vapply(known, function(x) isTRUE(all.equal(as.numeric(cells), x)), NA))
}

# Rates are taken by position, so a header must not list other doses, or them in another order.
check_header_doses <- function(header, design) {
  positions <- seq_len(dose_count(design))
  doses <- dose_labels(design, positions)
  listed <- as.character(utils::tail(header, length(doses)))
  same_order <- identical(fold_text(listed), fold_text(doses))
  if (setequal(fold_text(listed), fold_text(doses)) && !same_order) {
    refuse_scenarios("The header lists the doses in another order.", "Put the lowest dose first.")
  }
  numbers <- first_numbers(listed)
  known <- lapply(list(doses, level_of(design, positions), positions), first_numbers)
  if (length(numbers) > 0L && !list(numbers) %in% known) {
    refuse_scenarios(
      sprintf("The header has %s, but the doses are %s.", toString(listed), toString(doses)),
      "Change the doses in step 1, or leave the header out."
    )
  }
}

first_numbers <- function(cells) {
  cells <- chartr("\u2212", "-", label_text(cells))
  as.numeric(regmatches(cells, regexpr("-?[0-9]*[.]?[0-9]+", cells)))
}

# Names are words, or numbers that count the rows or that a header calls names.
has_name_column <- function(rows, header, count) {
  first <- vapply(rows, `[`, "", 1L)
  numbers <- as_numbers(first)
  if (length(header) == max(lengths(rows)) && is_heading(header[1L])) {
    return(TRUE)
  }
  if (max(lengths(rows)) <= count) {
    return(all(is.na(numbers) & nzchar(first)))
  }
  anyNA(numbers) || identical(first, as.character(seq_along(first))) || length(header) == count ||
    length(header) > count && (!nzchar(header[1L]) || is_heading(header[1L]))
}
