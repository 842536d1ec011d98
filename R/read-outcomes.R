# Stage 3, values: each patient's outcome, and whether it counts yet.

# A column's cells, with the words for any codes that its header lists: "DLT (1 = No, 2 = Yes)".
decoded <- function(table, column) {
  text <- table$text[[column]]
  codes <- code_list(table$headers[column])
  if (length(codes) == 0L) {
    return(text)
  }
  at <- match(read_counts(text), as.integer(names(codes)))
  unlisted <- is.na(at) & !is.na(read_counts(text)) & are_unusual_codes(codes)
  ifelse(unlisted, "unlisted", ifelse(is.na(at), text, codes[at]))
}

# A key elsewhere in the file cannot be tied to one column for sure.
check_distant_codes <- function(table, column) {
  text <- table$text[[column]]
  if (any(text %in% c("0", "1")) && length(code_list(table$headers[column])) == 0L) {
    key <- Find(function(line) are_unusual_codes(code_list(line)), table$margins)
    refuse_cells(
      table, column, !is.null(key) & text %in% c("0", "1"),
      sprintf("may be a code from the key %s", quote_text(key %||% "")),
      "Use the words Yes and No, or put the key in the header, as in \"DLT (1 = No, 2 = Yes)\"."
    )
  }
}

# A Yes may go on to say what the DLT was.
read_outcome_words <- function(text) {
  answers <- read_answers(text, c("dlt", "present"), c("nodlt", "nodlts", "none", "absent"))
  open <- which(is.na(answers))
  words <- tolower(text[open])
  hedges <- "no|not|non|n|pending|possibl.|probabl.|suspected|un[a-z]+ed|tb[cd]|outside|after|cycle"
  hedged <- grepl(sprintf("[?*]|\\b(if|%s)\\b", hedges), words)
  answers[open[grepl("^(yes|y|dlt) ?[-\u2013(:,;] ?[a-z]", words) & !hedged]] <- "yes"
  out <- grepl("^(not evaluable|ne) ?[-\u2013(:,;]", words) & !grepl("yet|dlt", words)
  answers[open[out]] <- "out"
  answers
}

is_denial <- function(text) is_void(text) |
  read_answers(text, no = c("none", "nodlt", "nil")) %in% c("no", "pending", "out")

# Adds `dlt` and `evaluable` to the table's values.
with_outcomes <- function(table) {
  says <- read_standing(table)
  out <- says_any(says, "out", length(table$rows))
  outcome <- read_agreed(table, "dlt", function(column) {
    check_distant_codes(table, column)
    outcome <- read_outcome_words(decoded(table, column))
    blank <- outcome %in% "blank" | is.na(outcome) & out & is_void(table$text[[column]])
    outcome[blank] <- "pending"
    refuse_cells(
      table, column, is.na(outcome), "is not a known outcome",
      "Use Yes or No (1 or 0), \"pending\" or \"not evaluable\". For counts, add an `n` column."
    )
    outcome
  })
  check_standing(table, says, outcome)
  # A DLT ends the wait. Without one, "No" means only "not yet" until the window is over.
  early <- outcome == "no" & !out & says_any(says, c("pending", "unfinished"), length(out))
  if (any(early)) {
    by <- as.integer(names(Filter(function(x) any(x[early] %in% c("pending", "unfinished")), says)))
    table <- with_note(table, sprintf(
      "Counted as pending, since %s says that the DLT window is not over: %s.",
      enumerate(quote_text(table$headers[by])), row_words(table$rows[early])
    ))
  }
  table$values$dlt <- replace(as_flag(outcome), early, NA)
  table$values$evaluable <- outcome != "out" & !out
  table$vouched <- says_any(says, c("evaluable", "complete"), length(out))
  table
}

standing_roles <- c("evaluable", "not_evaluable", "complete", "pending", "status")

says_any <- function(says, words, rows) Reduce(`|`, lapply(says, `%in%`, words), logical(rows))

# For each column about the patients' standing, named by its number, what it says of each:
#   evaluable, complete  the outcome counts
#   pending, unfinished  the window is not over; the second may also be a patient who left
#   out                  not evaluable
#   doubt                a "No" needs another column to vouch for it
#   unknown, nothing     words that are not understood; no bearing
read_standing <- function(table) {
  roles <- table$roles[names(table$roles) %in% standing_roles]
  says <- Map(function(role, column) {
    text <- decoded(table, column)
    if (role == "status") {
      return(status_standing(table, column, text))
    }
    check_distant_codes(table, column)
    answer <- read_answers(text)
    meanings <- switch(role,
      evaluable = c(yes = "evaluable", no = "out", blank = "doubt"),
      not_evaluable = c(yes = "out", no = "nothing", blank = "nothing"),
      complete = c(yes = "complete", no = "unfinished", blank = "doubt"),
      pending = c(yes = "pending", no = "nothing", blank = "nothing")
    )
    answer[is_void(text)] <- "blank"
    said <- unname(c(meanings, pending = "pending", out = "out")[answer])
    worded <- c(complete = "evaluable", pending = "pending", ongoing = "pending", out = "out",
                unfinished = "unfinished", left = "doubt")
    said[is.na(said)] <- worded[read_status(text[is.na(said)])]
    reasoned <- is.na(said) & grepl("^no? ?[-\u2013(:,;]", tolower(text))
    said[reasoned] <- meanings[["no"]]
    # A bare "Completed" may be about the whole study.
    if (role == "complete" && !is_on_window(table, column, role)) {
      said <- ifelse(said %in% "unfinished", "doubt", sub("complete", "nothing", said))
    }
    replace(said, is.na(said), "unknown")
  }, names(roles), roles)
  stats::setNames(says, roles)
}

is_on_window <- function(table, column, role) {
  table$counts || is_declared(table, role) || is_about(table$topics[column], "dlt", "window", "tox")
}

# A status may be that of the DLT window, or of a treatment that goes on long after it.
status_standing <- function(table, column, text) {
  status <- read_status(text)
  meanings <- if (is_on_window(table, column, "status")) {
    c(complete = "complete", ongoing = "pending", unfinished = "unfinished", treated = "doubt",
      blank = "doubt")
  } else {
    # Only a window is open for the latest patients and closed for all before them.
    going <- status %in% "ongoing" | grepl("^on ", tolower(text))
    latest <- run_numbers(table$values$position) == max(run_numbers(table$values$position), 0L)
    like_window <- all(latest[going]) && any(status %in% "complete")
    status[going & like_window] <- "unfinished"
    of_treatment <- is_about(table$topics[column], "treat", "study", "enrol")
    c(complete = "nothing", ongoing = if (of_treatment) "nothing" else "doubt",
      unfinished = "doubt", treated = "nothing", blank = "nothing")
  }
  said <- unname(c(meanings, pending = "pending", out = "out", left = "doubt")[status])
  # It may repeat the outcome.
  echo <- read_outcome_words(text)
  same <- (echo == read_outcome_words(role_text(table, "dlt"))) %in% TRUE & !is_void(text)
  said[same & echo %in% c("yes", "no")] <- "nothing"
  said[is.na(said)] <- if (is_on_window(table, column, "status")) "unknown" else "doubt"
  said
}

check_standing <- function(table, says, outcome) {
  any_says <- function(...) says_any(says, c(...), length(outcome))
  counted <- outcome == "no" & !any_says("out", "pending", "unfinished")
  flags <- as.character(columns_for(table, "evaluable"))
  for (name in names(says)) {
    column <- as.integer(name)
    said <- says[[name]]
    refuse_or_ignore(
      table, column,
      said == "unknown" | said == "doubt" & counted & !any_says("evaluable", "complete"),
      if (name %in% flags) {
        "does not say whether the patient is evaluable"
      } else {
        "leaves it open whether the patient finished the DLT window"
      },
      if (column %in% columns_for(table, "status")) {
        "Put \"pending\" or \"not evaluable\" in the DLT cell, or add an `evaluable` column."
      } else {
        "Use Yes or No."
      }
    )
    others <- says[names(says) != name]
    clash <- said == "out" & says_any(others, "evaluable", length(said)) |
      said == "out" & outcome == "no" & says_any(others, "pending", length(said))
    if (any(clash)) {
      other <- Find(
        function(x) any(others[[x]][clash] %in% c("evaluable", "pending")), names(others)
      )
      refuse_cells(
        table, column, clash,
        sprintf(
          "leaves the patient out, but column %s does not",
          quote_text(table$headers[as.integer(other)])
        ),
        "Correct the row, or pass over one of the two, as in:",
        ignore = table$headers[as.integer(other)]
      )
    }
  }
}

# 1 for a complete or partial response, 0 for none, -1 where it is not known, NA for other words.
read_responses <- function(text) {
  answers <- read_answers(
    text, c("cr", "pr", "completeresponse", "partialresponse", "responder", "response"),
    c("sd", "pd", "stabledisease", "progressivedisease", "nonresponder", "noresponse", "none")
  )
  answers[is_void(text) | fold_text(text) %in% c("nd", "notdone", "notassessed")] <- "blank"
  ifelse(is.na(answers), NA, ifelse(answers %in% c("yes", "no"), as_flag(answers), -1L))
}

# Adds `response` and `moderate`: flags for patients, counts for cohorts.
with_other_outcomes <- function(table) {
  for (role in c("response", "moderate")) {
    values <- read_agreed(table, role, function(column) {
      text <- decoded(table, column)
      values <- if (table$counts) replace(
        read_counts(text), is_void(text), -1L
      ) else read_responses(text)
      if (role == "moderate" || is_declared(table, role)) {
        refuse_or_ignore(
          table, column, is.na(values), "is not understood",
          if (table$counts) "Give the number of patients." else "Use Yes or No."
        )
      }
      if (!anyNA(values)) as.integer(replace(values, values < 0L, NA))
    })
    if (is.null(values)) table <- without_role(table, role) else table$values[[role]] <- values
  }
  table
}

is_backfill_word <- function(text) grepl("back.?fill|(^|[^a-z])bf\\b", tolower(text))

is_main_word <- function(text) grepl("^(main|regular|standard|(dose.)?escalation)", tolower(text))

# From a column of its own, or from the cohorts' names; NULL if neither says.
read_backfill <- function(table) {
  flags <- read_agreed(table, "backfill", function(column) {
    text <- decoded(table, column)
    answers <- read_answers(text, "x")
    yes <- answers %in% "yes" | is_backfill_word(text)
    refuse_cells(
      table, column, !yes & !answers %in% "no" & !is_void(text) & !is_main_word(text),
      "does not say whether the patient is backfill", "Use Yes or No."
    )
    yes
  })
  named <- per_value(role_text(table, "cohort") %||% "", is_backfill_word)
  if (any(named)) named | (flags %||% FALSE) else flags
}
