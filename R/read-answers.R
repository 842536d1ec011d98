# The meaning of single cells: yes or no, a count, a patient's status.

answer_words <- list(
  yes = c("1", "yes", "y", "true", "t", "checked", "ja", "oui", "si", "s\u00ed", "wahr", "vrai"),
  no = c("0", "no", "n", "false", "f", "unchecked", "nein", "non", "falsch", "faux"),
  blank = c("", "na", "."),
  pending = c(
    "?", "pending", "ongoing", "tbd", "tbc", "unknown", "unk", "awaited", "inprogress", "notyet",
    "notyetknown", "notyetevaluable", "notyetassessed", "inwindow", "indltwindow", "indltperiod"
  ),
  out = c("ne", "notevaluable", "nonevaluable", "inevaluable", "unevaluable", "notdltevaluable")
)

# The meaning of each cell, a name in `answer_words`; NA for an unknown word. `yes` and `no` add
# words. A code beside its word, as in "2 - No" or "Yes (1)", is dropped.
read_answers <- function(text, yes = NULL, no = NULL) {
  words <- answer_words
  words[c("yes", "no")] <- list(c(words$yes, yes), c(words$no, no))
  per_value(text, function(text) {
    text <- respell(fold_text(text), c(
      "(?<=[a-z])[-_/](?=e|dlt)|(?<=^[01])[.,]0+$" = "",
      "^[0-9][-=:.,](?=[a-z])|(?<=[a-z])\\([0-9]\\)$" = ""
    ))
    rep(names(words), lengths(words))[match(text, unlist(words))]
  })
}

# As read_answers(), for a DLT. A Yes may go on to say what the DLT was.
read_outcome_words <- function(text) {
  seen <- c("", "observed", "reported")
  answers <- read_answers(
    text, c(paste0("dlt", seen), "present"),
    c(outer(c("nodlt", "nodlts", "none"), seen, paste0), "absent")
  )
  open <- which(is.na(answers))
  words <- tolower(text[open])
  hedges <- "no|not|non|n|pending|possibl.|probabl.|suspected|un[a-z]+ed|tb[cd]|outside|after|cycle"
  hedged <- grepl(sprintf("[?*]|\\b(if|%s)\\b", hedges), words)
  answers[open[grepl("^(yes|y|dlt) ?[-\u2013(:,;] ?[a-z]", words) & !hedged]] <- "yes"
  out <- grepl("^(not evaluable|ne) ?[-\u2013(:,;]", words) & !grepl("yet|dlt", words)
  answers[open[out]] <- "out"
  answers
}

# The categories of RECIST 1.1, by their abbreviations.
recist_spellings <- c(
  "complete response" = "cr", "partial response" = "pr", "stable disease" = "sd",
  "progressive disease|^progression$" = "pd",
  "(not |non ?|in|un)evaluable|not all evaluated" = "ne",
  "non ?cr ?non ?pd" = "nn", "^confirmed | confirmed$" = "",
  # One that is given both ways, as in "Partial Response (PR)".
  "^([a-z]+) \\1$" = "\\1"
)

# As read_answers(), with "yes" for a complete or partial response.
read_response_words <- function(text) {
  read <- function(text) {
    read_answers(
      text, c("cr", "pr", "responder", "response"),
      c("sd", "pd", "nn", "nonresponder", "noresponse", "none")
    )
  }
  answers <- read(text)
  # A mark such as "PR?" or "PR*" leaves it open.
  open <- is.na(answers) & !grepl("[?*]", text)
  answers[open] <- read(respell(plain_words(text[open]), recist_spellings))
  replace(answers, fold_text(text) %in% c("nd", "notdone", "notassessed", "missing"), "blank")
}

# Cells that report nothing: empty, No, pending or not evaluable.
is_denial <- function(text) {
  is_void(text) | read_answers(text, no = c("none", "nodlt", "nil")) %in% c("no", "pending", "out")
}

# 1, 0 or NA.
as_flag <- function(answers) match(answers, c("no", "yes")) - 1L

# Whole numbers, also as "3.0" or "3,00"; NA for anything else.
read_counts <- function(text) {
  whole <- grepl("^[0-9]{1,9}([.,]0{1,2})?$", text, perl = TRUE)
  as.integer(ifelse(whole, sub("[.,].*", "", text, perl = TRUE), NA))
}

read_numbers <- function(text) {
  plain <- grepl("^[-+]?[0-9]*[.,]?[0-9]+(e[-+]?[0-9]+)?$", text, perl = TRUE)
  as.numeric(ifelse(plain, chartr(",", ".", text), NA))
}

# Cells that hold nothing, or only a mark for nothing.
is_void <- function(text) {
  grepl("(?i)^([-.\u2013\u2014]*|n/?a|nan|null|not applicable|not set)$", text, perl = TRUE)
}

# The distinct cells that hold something.
filled_values <- function(text) {
  values <- unique(text)
  values[!is_void(values)]
}

is_error_cell <- function(text) {
  grepl("^(#(N/A|NV|[A-Z/0_]+[!?])|#{3,}|Err:[0-9]+)$", text, perl = TRUE)
}

# The kinds of status. The first pattern that fits is used.
status_patterns <- c(
  untreated = paste0(
    "screen(ing)? ?fail|failed screen|(not|never) (yet )?(treated|dosed|started|enrolled)|",
    "untreated|^(in )?screening$|^(planned|scheduled|reserved|ineligible|not eligible|sf)$|",
    "(before|prior to|awaiting) (the )?(first )?(dos|treat)"
  ),
  pending = paste0(
    "provisional|preliminary|^day [0-9]+ of|^(in|on) cycle 1\\b|",
    "pending|await|not yet|\\btb[dc]\\b|\\b(in|within|under) (the )?(dlt )?(window|period|",
    "observation|evaluation|assessment)( day [0-9]+)?$|",
    "(dlt|window|observation|evaluation).* (ongoing|open)"
  ),
  out = "\\b(not|non|in|un) ?(dlt )?(evaluable|assessable)|^ne$|\\breplaced|excluded",
  left = "withdr|discontinu|drop|\\blost|died|death|\\bdead|deceased|terminat|stopped|early",
  unfinished = "\\b(not|in|un) ?(complete|finish|clear|done|evaluated|assessed)",
  complete = "complete|finished|cleared|done|closed|evalua(ble|ted)|assessed|passed|^(ok|final)$",
  ongoing = "ongoing|in progress|^open|enrolling|recruiting|^active|continuing",
  treated = paste0(
    "^(on|off) (study|treatment|trial|drug|therapy)|^(treated|dosed|enrolled|alive|eligible)$|",
    "^(available|signed|locked)$|follow ?up|progress|end of (study|treatment)"
  )
)

# A name in `status_patterns`, "blank", or NA for unknown words.
read_status <- function(text) {
  per_value(text, function(text) {
    words <- gsub(other_endpoints, "treated", plain_words(text), perl = TRUE)
    status <- ifelse(is_void(text), "blank", NA_character_)
    for (name in names(status_patterns)) {
      status[is.na(status) & grepl(status_patterns[[name]], words, perl = TRUE)] <- name
    }
    status
  })
}

# Being evaluable for something other than DLTs.
other_endpoints <- paste0(
  "\\b(not |non ?|in|un)?evaluable (for|by|per) (response|efficacy|pk|recist)\\b",
  "(?! (or|and|nor) )|\\b(not |non )?(response|efficacy|pk|recist) (not |non ?|in|un)?evaluable"
)
