# A reading parses the same few headers, doses and dates many times, and so does a loop over trials.

parsed <- new.env(parent = emptyenv())

# `value` must depend on nothing but `kind`, `text` and the locale. It is evaluated only if these
# are new. Long vectors are not kept, and a full store starts again.
remembered <- function(kind, text, value) {
  if (length(text) > 100L) {
    return(value)
  }
  key <- rlang::hash(list(kind, text, Sys.getlocale("LC_CTYPE")))
  known <- parsed[[key]]
  if (is.null(known)) {
    known <- value
    if (length(parsed) >= 500L) rm(list = names(parsed), envir = parsed)
    parsed[[key]] <- known
  }
  known
}
