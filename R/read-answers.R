# What single cells say: yes or no, a count, a patient's status.

answer_words <- list(
  yes = c("1", "yes", "y", "true", "t", "ja", "oui", "si", "s\u00ed", "wahr", "vrai"),
  no = c("0", "no", "n", "false", "f", "nein", "non", "falsch", "faux"),
  blank = c("", "na", "."),
  pending = c(
    "?", "pending", "ongoing", "tbd", "tbc", "unknown", "unk", "awaited", "inprogress", "notyet",
    "notyetknown", "notyetevaluable", "notyetassessed", "inwindow", "indltwindow", "indltperiod"
  ),
  out = c("ne", "notevaluable", "nonevaluable", "inevaluable", "unevaluable", "notdltevaluable")
)

# `f(text)`, worked out once for each distinct text.
per_value <- function(text, f, ...) {
  distinct <- unique(text)
  f(distinct, ...)[match(text, distinct)]
}

# The meaning of each cell, a name in `answer_words`; NA for an unknown word. `yes` and `no` add
# words. A code beside its word, as in "2 - No" or "Yes (1)", is passed over.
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
  grepl("(?i)^([-.\u2013\u2014]*|n/?a|nan|null|not applicable)$", text, perl = TRUE)
}

# The distinct cells that hold something.
filled_values <- function(text) {
  values <- unique(text)
  values[!is_void(values)]
}

is_error_cell <- function(text) {
  grepl("^(#(N/A|NV|[A-Z/0_]+[!?])|#{3,}|Err:[0-9]+)$", text, perl = TRUE)
}

# An entry of a list of codes: "1 = Yes", "2 - No", "0 no" or "Yes = 1".
code_pattern <- paste0(
  "(?<![a-z0-9.])(?<!cycle |day |grade )[0-9]{1,2}(?: ?[=:] ?[a-z]+(?: [a-z]{2,})*|",
  "[-\u2013,.) ]+(?:yes|no|pending|not evaluable)\\b(?! ?/ ?(?:yes|no)))|",
  "\\b(?:yes|no|y|n) ?[-=:(] ?[0-9]\\b"
)

# The words that `text` gives to codes, named by the codes.
code_list <- function(text) {
  text <- tolower(text)
  entries <- unlist(regmatches(text, gregexpr(code_pattern, text, perl = TRUE)))
  stats::setNames(plain_words(gsub("[0-9]", "", entries)), gsub("[^0-9]", "", entries))
}

# Whether the codes go against 1 for Yes and 0 for No.
are_unusual_codes <- function(codes) {
  meanings <- read_answers(codes, "dlt", c("nodlt", "none"))
  any((names(codes) == "1") != (meanings == "yes") & meanings %in% c("yes", "no") |
        names(codes) == "0" & meanings %in% "yes")
}

# What a status says of a patient. The first that fits holds.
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
    "follow ?up|progress|end of (study|treatment)"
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

# Being evaluable for something else than DLTs.
other_endpoints <- paste0(
  "\\b(not |non ?|in|un)?evaluable (for|by|per) (response|efficacy|pk|recist)\\b",
  "(?! (or|and|nor) )|\\b(not |non )?(response|efficacy|pk|recist) (not |non ?|in|un)?evaluable"
)

# Free text as plain words, with a semicolon between its clauses.
clauses <- function(text) {
  words <- gsub("[^\\p{L}\\p{N};]+", " ", gsub(";|\\. ", " ; ", tolower(text)), perl = TRUE)
  trimws(respell(words, stats::setNames(c("", "dlt", ""), c(
    other_endpoints, "dose limiting( toxicit[a-z]+)?",
    # This speaks of another patient.
    "\\b(replaces|replacing|replacement (for|of)|replaced (patient|subject|pt))\\b[^;]*"
  ))))
}

# Whether free text says that an outcome is not final, or does not count.
says_open <- function(text) {
  grepl(paste0(
    "\\b(not|non|in|un) ?(yet )?(dlt )?(evaluable|assessable)|\\breplaced\\b|^(pending|ne)$|",
    "\\bwithdr[a-z]+ (consent )?(on |at )?(day|d) ?([0-9]|1[0-9]|20)\\b|screen(ing)? fail|",
    "\\b(not|never) (yet )?(dosed|treated)$|\\b(patients?|pts?|[0-9]) (still )?pending|",
    "(dlt|window)[^;]*\\b(pending|ongoing|open|incomplete|not (yet )?(complet|finish|over))|",
    "\\b(still|currently) (in|within|under) [^;]*(dlt|window|observation)|",
    "no dlts? (so far|to date|yet)|^day [0-9]+ of [0-9]+|(does|do) not count|^safety only|",
    "excluded from [^;]*dlt|by mistake|wrong dose|",
    "^(in|within) (the )?(dlt|window)|\\b(not|before) (complet|finish)[^;]*(dlt|window|cycle 1)"
  ), clauses(text), perl = TRUE)
}

# Whether free text reports a DLT.
says_dlt <- function(text) {
  denied <- paste0(
    "\\b(no|not|non|without|nor|never|0)( [a-z]+){0,4} dlts?\\b|",
    "\\bdlts? (free|none|no|not|period|window|assessment|evaluation|evaluable|observation|",
    "review|criteria not|set|population)\\b|evaluable for dlts?"
  )
  grepl("\\bdlts?\\b", gsub(denied, "", clauses(text), perl = TRUE), perl = TRUE)
}
