# Trials as one word per patient: the level, then N, T, ? or x (not evaluable); b marks backfill.

trial_words <- function(trial, design = mg_design()) {
  patients <- i3p3:::trial_patients(trial, design)
  outcome <- ifelse(is.na(patients$dlt), "?", c("N", "T")[patients$dlt + 1L])
  paste0(
    ifelse(patients$backfill, "b", ""), patients$level, ifelse(patients$evaluable, outcome, "x")
  )
}

# "1NT b2x" is "1N", "1T", "b2x".
string_words <- function(string) {
  cohorts <- strsplit(string, " ", fixed = TRUE)[[1]]
  outcomes <- strsplit(sub("^b?-?[0-9]+", "", cohorts), "")
  paste0(rep(sub("[NTx?]+$", "", cohorts), lengths(outcomes)), unlist(outcomes))
}

# The trial's words, or the refusal.
try_reading <- function(file, design = mg_design(), ...) {
  tryCatch(trial_words(i3p3_read_trial(file, design, ...), design), i3p3_error = identity)
}

# The part of a refusal that says what is wrong, without the list of headers.
cause_of <- function(error) gsub("\\s+", " ", sub("The headers are.*", "", conditionMessage(error)))

local_lines <- function(lines, frame = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = frame)
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
  path
}
