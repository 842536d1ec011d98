# The door to the C++ core. An engine holds a design's rules, posteriors and state graph; the most
# recently used ones are kept, so repeated calls do not rebuild them.

cache <- new.env(parent = emptyenv())

# Beyond the engine in use.
cache_limits <- list(engines = 64L, bytes = 5e8)

core_numbers <- function(design, n_doses) {
  # A design without these settings, such as 3+3, runs with these values.
  numbers <- list(
    n_max = limits$patients, titration = FALSE, stop_consecutive = Inf, stop_at_n = Inf
  )
  common <- intersect(setdiff(trial_settings, c("doses", "levels", "cohort_size")), names(design))
  numbers[common] <- unclass(design)[common]
  numbers$start <- start_position(design)
  c(
    numbers,
    list(
      n_doses = as.integer(n_doses), cohort_size = cohort_sizes(design),
      random_sizes = is_random_cohort(design$cohort_size), top_up = is.null(design$cohort_size)
    ),
    design_kind(design)$numbers(design)
  )
}

# The handle stays valid for as long as the caller holds it.
engine_for <- function(design, n_doses) {
  key <- list(design$kind, core_numbers(design, n_doses))
  engines <- cache$engines
  found <- Position(function(entry) identical(entry$key, key), engines)
  if (!is.na(found)) {
    cache$engines <- c(engines[found], engines[-found])
  } else {
    cache$engines <- c(list(list(key = key, handle = core_engine(key[[1L]], key[[2L]]))), engines)
    trim_cache()
  }
  cache$engines[[1L]]$handle
}

# R does not know how large an engine is, so dropping large ones needs a collection to free them.
trim_cache <- function() {
  bytes <- vapply(cache$engines, function(entry) core_engine_info(entry$handle)[["bytes"]], 0)
  keep <- cumsum(c(0, bytes[-1L])) <= cache_limits$bytes & seq_along(bytes) <= cache_limits$engines
  cache$engines <- cache$engines[keep]
  cache$unfreed <- sum(cache$unfreed, bytes[!keep])
  if (cache$unfreed > cache_limits$bytes / 5) {
    gc()
    cache$unfreed <- 0
  }
}

clear_cache <- function() rm(list = ls(cache), envir = cache)

# A progress bar over `parts` pieces of work, drawn only when the work takes a while. Returns a
# function of the piece's number, which gives the callback for the core.
progress_reporter <- function(parts, label, frame = parent.frame()) {
  force(frame)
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
