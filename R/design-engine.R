# The interface to the C++ core. An engine holds a design's rules, posteriors and state graph; the
# most recently used ones are kept, so repeated calls do not rebuild them.

cache <- new.env(parent = emptyenv())

# Beyond the engine in use.
cache_limits <- list(engines = 64L, bytes = 5e8)

# Only the lowest `top` doses can be given.
core_numbers <- function(design, n_doses, top = n_doses) {
  c(declared_numbers(design), list(
    n_doses = as.integer(n_doses), top = as.integer(top), exclusion_rate = exclusion_rate(design),
    mtd_prior = design_kind(design)$mtd_prior, top_up = !supports(design, "sample_size")
  ))
}

# A loop passes the same design to call after call, so what is derived from the latest design is
# kept. `value` is evaluated only if there is none under `key`.
derived_from <- function(design, key, value) {
  latest <- cache$derived
  if (!identical(design, latest$design)) latest <- list(design = design, values = list())
  if (is.null(latest$values[[key]])) {
    latest$values[[key]] <- value
    cache$derived <- latest
  }
  latest$values[[key]]
}

# The handle stays valid for as long as the caller holds it.
engine_for <- function(design, n_doses, top = n_doses) {
  derived_from(design, sprintf("engine %d %d", n_doses, top), {
    recent_engine(list(design$kind, core_numbers(design, n_doses, top)))
  })
}

recent_engine <- function(key) {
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

clear_cache <- function() for (store in list(cache, parsed)) rm(list = ls(store), envir = store)

# The core reads each cell off its step, at the middle one of three doses.
table_cells <- function(design, n, dlt) {
  decisions[core_table(table_engine(design), n, dlt)]
}

# A design that has no table of its own gets that of i3+3 with the same target and interval.
table_engine <- function(design) {
  derived_from(design, "table engine", {
    tabled <- if (supports(design, "table")) design else i3p3_design(design$target, design$ei)
    tabled$start <- level_of(tabled, 1L)
    tabled$titration_to <- NULL
    engine_for(tabled, 3L)
  })
}
