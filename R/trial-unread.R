# What the reader did not understand, or had to guess, in words.
#
# `reading$unchecked` has a row for each *item*:
#   kind     in a column: "entry", a cell that sets a patient apart; "guess", one that was read in a
#            doubtful way; "shared", the value that every patient has; "order", dates in another
#            order than the rows; "reversed", doses that seem to run backwards; "sizes", numbers
#            that may count patients; and "column", for one that is not read.
#            Outside the patients' rows: "text", "title", and "row", for one that was left out.
#            For another sheet: "mention", if it names the patient; "patient_sheet"; or "sheet".
#            From version 0.3.0: "earlier"
#   column, row, text  where it is and what it says. `column` may be a sheet's name
#   detail   how a guess was read, why a row was left out, or what the other patients have
#   patient  the id of the patient whom it concerns; NA without ids, or if it may concern anyone
#   place, size  the first of those patients' rows in the record, and their number
#   doubt    the other reading that the core tries (see doubts_of() in src/bind_record.cpp): "dlt",
#            "leaving", "decisive" for either of those, "response", "part" or "dose"; or "unknown"
#   ignore   its key; see read-accepted.R
#
# Items are gathered into *points*, each of which is said in one finding. A point has that finding's
# `code` and `text`, a `doubt` on some `rows` of the record, and the `keys` that accept it.

new_point <- function(code, text, doubt, rows = integer(), keys = NULL) {
  list(code = code, text = text, doubt = doubt, rows = as.integer(rows), keys = keys)
}

point_of <- function(code, text, items) {
  placed <- !anyNA(items$place)
  doubt <- unique(items$doubt)
  if (length(doubt) > 1L || !placed && doubt != "dose") doubt <- "unknown"
  rows <- if (placed) unique(sequence(items$size, items$place))
  new_point(code, text, doubt, rows, unique(items$ignore))
}

# `expansion` has the record's rows that are in the expansion.
unread_points <- function(reading, expansion = integer()) {
  items <- reading[["unchecked"]]
  c(assumed_points(reading[["assumed"]], expansion), if (NROW(items) > 0L) item_points(items))
}

assumed_points <- function(assumed, expansion) {
  unname(Map(function(role, header) {
    of_dose <- role %in% c("dose", "level")
    text <- sprintf(
      "The reader assumed %s%s.", describe_roles(stats::setNames(header, role)),
      if (of_dose) " that each patient started on" else ""
    )
    if (role == "expansion") {
      return(new_point("guess", text, "part", expansion))
    }
    new_point("guess", text, if (of_dose) "dose" else "unknown")
  }, names(assumed), assumed))
}

item_points <- function(items) {
  if (length(items$kind) == 0L) {
    return(list())
  }
  items <- item_rows(items, order(items$place))
  nameless <- is.na(items$patient)
  items$who <- ifelse(nameless, paste("row", items$row), paste("patient", items$patient))
  conflict <- items$doubt %in% conflict_kinds
  # A point for each group of the `chosen` items that agree in the fields `by`.
  points <- function(code, chosen, by, describe) {
    key <- do.call(paste, c(list(character(sum(chosen))), lapply(items[by], `[`, chosen)))
    lapply(unname(split(which(chosen), match(key, key))), function(at) {
      group <- lapply(items, `[`, at)
      point_of(code, describe(group), group)
    })
  }
  is <- function(...) items$kind %in% c(...)
  c(
    points("conflict", conflict, "doubt", describe_conflict),
    points("guess", is("guess"), c("column", "detail"), describe_guess),
    points("guess", is("sizes"), NULL, describe_possible_sizes),
    points("guess", is("reversed"), NULL, describe_reversed),
    points("entry", is("entry", "mention") & !conflict, "who", describe_entries),
    points("unread_text", is("shared"), NULL, describe_shared),
    points("unread_text", is("text") & !is.na(items$place), c("row", "text"), describe_text),
    points("unread_text", is("text") & is.na(items$place), NULL, describe_text),
    points("unread_text", is("order"), NULL, describe_other_order),
    points("unread_text", is("row"), "detail", describe_left_out),
    points("unread_text", is("patient_sheet"), NULL, describe_patient_sheets),
    points("unread_text", is("earlier"), NULL, describe_earlier_items),
    points("unread", is("column", "sheet"), NULL, describe_unread),
    points("title", is("title"), NULL, describe_text)
  )
}

quote_in_full <- function(text) quote_text(text, most = Inf)

# "\"G1 rash\" under \"Comments\""
entry_phrases <- function(items) {
  mention <- items$kind == "mention"
  quoted <- ifelse(nzchar(items$text), quote_in_full(items$text), "nothing")
  text <- ifelse(mention, items$text, quoted)
  paste0(
    text, ifelse(mention, " on sheet ", " under "), quote_text(items$column),
    ifelse(is.na(items$detail), "", paste0(" (", items$detail, ")"))
  )
}

name_ids <- function(ids) paste(if (length(ids) > 1L) "patients" else "patient", enumerate(ids))

describe_entries <- function(items) {
  sprintf("%s has %s.", capitalise(items$who[1L]), enumerate(entry_phrases(items)))
}

describe_conflict <- function(items) {
  several <- length(unique(items$who)) > 1L
  sprintf(
    "%s, but %s.", capitalise(enumerate(paste(items$who, "has", entry_phrases(items)))),
    switch(items$doubt[1L],
      dlt = paste("no DLT is recorded for", if (several) "them" else "this patient"),
      leaving = paste(if (several) "each" else "this patient", "counts as finished, with no DLT")
    )
  )
}

describe_guess <- function(items) {
  who <- if (anyNA(items$patient)) name_rows(items$row) else name_ids(items$patient)
  values <- unique(items$text)
  sprintf(
    "For %s, %s under %s %s read as %s", who, enumerate(quote_in_full(values)),
    quote_text(items$column[1L]), if (length(values) > 1L) "were" else "was", items$detail[1L]
  )
}

describe_shared <- function(items) {
  sprintf("Every patient has %s.", enumerate_some(entry_phrases(items), 12L))
}

describe_text <- function(items) {
  lines <- unique(paste("row", items$row, "says", quote_in_full(items$text)))
  paste0(capitalise(enumerate(lines)), ".")
}

describe_possible_sizes <- function(items) {
  sprintf(
    "Each row was read as one patient, although %s could give a number of patients.",
    name_parts(items$column, "column")
  )
}

describe_other_order <- function(items) {
  sprintf(
    "The rows were taken to be in treatment order, but the dates in %s give another.",
    name_parts(items$column, "column")
  )
}

describe_reversed <- function(items) {
  sprintf(
    "The rows were taken to be in treatment order, but the doses in %s suggest the reverse.",
    name_parts(items$column, "column")
  )
}

describe_left_out <- function(items) {
  ids <- items$text[nzchar(items$text)]
  sprintf(
    "%s%s %s left out: %s.", capitalise(name_rows(items$row)),
    if (length(ids) > 0L) sprintf(" (%s)", name_ids(ids)) else "",
    if (length(items$row) == 1L) "was" else "were", items$detail[1L]
  )
}

# "sheet \"A\"", "columns \"A\" and \"B\"" or "18 columns"
name_parts <- function(names, noun, most = 6L) {
  if (length(names) > most) {
    count_of(length(names), noun)
  } else if (length(names) > 0L) {
    paste0(noun, if (length(names) > 1L) "s", " ", enumerate(quote_text(names)))
  }
}

describe_patient_sheets <- function(items) {
  sheets <- name_parts(items$column, "sheet")
  sprintf("There may be data on the patients in %s, which the reader left out.", sheets)
}

describe_unread <- function(items) {
  of <- function(kind) name_parts(items$column[items$kind == kind], kind)
  sprintf("Not read: %s.", paste(c(of("column"), of("sheet")), collapse = "; "))
}

describe_earlier_items <- function(items) {
  columns <- name_parts(unique(items$column[!is.na(items$column)]), "column", 20L)
  sprintf(
    "An earlier version of i3p3 read these data, and did not understand %s. Read the file again.",
    columns %||% "some rows or sheets"
  )
}

# Version 0.3.0 kept only some entries, and not whom they concern.
upgrade_items <- function(items) {
  if (NROW(items) == 0L || !is.null(items[["doubt"]])) {
    return(if (NROW(items) > 0L) items)
  }
  columns <- ifelse(items$kind %in% c("column", "entry"), items$column, NA)
  upgraded <- unchecked_items("earlier", columns, columns, ignore = NA)
  upgraded$alias <- NULL
  new_frame(c(upgraded, list(place = rep(NA_integer_, nrow(items)), size = rep(1L, nrow(items)))))
}

# All that could become a caution or a point to check.
open_points <- function(reading) {
  Filter(function(point) !point$code %in% c("unread", "title"), unread_points(reading))
}

# The arguments of i3p3_read_trial() that accept `points`, and confirm every role that was assumed.
accepting <- function(reading, points) {
  keys <- unlist(lapply(points, `[[`, "keys"))
  Filter(length, list(columns = reading[["assumed"]], ignore = unique(keys[!is.na(keys)])))
}

# For the console; NULL if there is nothing to accept.
accepting_hint <- function(reading, points) {
  more <- accepting(reading, points)
  if (length(more) > 0L) {
    call <- reading_call(add_declarations(reading$declared, more))
    paste("If the data are right as they were read, accept them with", call)
  }
}
