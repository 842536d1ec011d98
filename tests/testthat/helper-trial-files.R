# Trials as one word per patient: the level, then N, T, ? or x (not evaluable). A b marks
# backfill, and an e the expansion.

trial_words <- function(trial, design = mg_design()) {
  patients <- i3p3:::trial_patients(trial, design)
  outcome <- ifelse(is.na(patients$dlt), "?", c("N", "T")[patients$dlt + 1L])
  mark <- ifelse(patients$backfill, "b", ifelse(patients$expansion, "e", ""))
  paste0(mark, patients$level, ifelse(patients$evaluable, outcome, "x"))
}

# "1NT b2x" is "1N", "1T", "b2x".
string_words <- function(string) {
  cohorts <- strsplit(string, " ", fixed = TRUE)[[1]]
  outcomes <- strsplit(sub("^[be]?-?[0-9]+", "", cohorts), "")
  paste0(rep(sub("[NTx?]+$", "", cohorts), lengths(outcomes)), unlist(outcomes))
}

# The trial's words, or the refusal.
try_reading <- function(file, design = mg_design(), ...) {
  tryCatch(trial_words(i3p3_read_trial(file, design, ...), design), i3p3_error = identity)
}

# All that the reader did not understand, whether or not it bears on the advice; "" if nothing.
unread_of <- function(trial, design = mg_design()) {
  reading <- attr(i3p3:::trial_patients(trial, design), "reading")
  paste(vapply(i3p3:::unread_points(reading), `[[`, "", "text"), collapse = " ")
}

# What the advice says of the reading, at these levels.
said_of_reading <- function(trial, design = mg_design(), level = c("caution", "check"), ...) {
  findings <- i3p3_next_dose(design, trial, ...)$findings
  codes <- names(unlist(unname(i3p3:::reading_codes)))
  paste(findings$text[findings$code %in% codes & findings$level %in% level], collapse = " ")
}

# Runs a call that a refusal or an advice suggests, on `file`.
follow_call <- function(text, file, design = mg_design(), which = 1, ...) {
  calls <- regmatches(text, gregexpr("(?<=`)i3p3_read_trial\\([^`]+\\)(?=`)", text, perl = TRUE))
  call <- str2lang(calls[[1]][which])
  call[2:3] <- list(file, quote(design))
  eval(call, list(design = design, ...))
}

# The part of a refusal that says what is wrong, without the list of headers.
cause_of <- function(error) gsub("\\s+", " ", sub("The headers are.*", "", conditionMessage(error)))

local_lines <- function(lines, frame = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = frame)
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
  path
}

commented <- function(comments, dlt = "No", dose = rep(c(10, 20), each = 3), ...) {
  ids <- sprintf("P%02d", seq_along(dose))
  data.frame(Patient = ids, Dose = dose, DLT = dlt, Comments = comments, ...)
}
