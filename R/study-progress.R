# A progress bar over `parts` pieces of work, drawn only when the work takes a while. Returns a
# function of the piece's number, which gives the callback for the core.
progress_reporter <- function(parts, label, frame = parent.frame()) {
  force(frame)
  # cli draws the bar with messages, which knitr would copy into the document.
  if (isTRUE(getOption("knitr.in.progress"))) {
    return(function(part) function(done) invisible())
  }
  started <- proc.time()[[3L]]
  bar <- NULL
  function(part) {
    function(done) {
      if (is.null(bar) && proc.time()[[3L]] - started < getOption("cli.progress_show_after", 2)) {
        return(invisible())
      }
      shown <- !is.null(bar)
      if (!shown) {
        bar <<- cli::cli_progress_bar(label, total = 1000, current = FALSE, .envir = frame)
      }
      cli::cli_progress_update(
        set = min(999, 1000 * (part - 1 + done) / parts), id = bar, force = !shown
      )
    }
  }
}
