# Runs the checks for qualify.R, and leaves the session as it was. Only base R is visible here, so
# that a package which does not load still gets a record.

# `run` gives a difference for each case, named by the case. The check passes if none is above
# `bound`; with `strict`, each must be below it. `measure` says what a difference is. R's generator
# starts from `seed`.
new_check <- function(what, against, measure, bound, run, strict = FALSE, seed = 1) {
  list(
    what = what, against = against, measure = measure, bound = bound, run = run, strict = strict,
    seed = seed
  )
}

# The environment of the checks. It finds stats, utils and the package before the user's objects.
load_checks <- function(folder) {
  visible <- new.env(parent = loadNamespace("i3p3"))
  for (package in c("stats", "utils")) {
    list2env(mget(getNamespaceExports(package), asNamespace(package), inherits = TRUE), visible)
  }
  code <- list2env(list(new_check = new_check), parent = visible)
  files <- c(
    file.path("plain", list.files(file.path(folder, "plain"), "[.]R$")), "random.R", "compare.R",
    "seed-cases.R", "checks-paper.R", "checks-plain.R", "checks-plain-time.R", "checks-seeds.R"
  )
  for (file in files) sys.source(file.path(folder, file), code)
  code
}

# Sets the options that could change a result or its text. Returns a function that restores them
# and R's generator.
fix_session <- function() {
  global <- globalenv()
  state <- global[[".Random.seed"]]
  generator <- RNGkind()
  old <- options(
    i3p3.threads = 1L, i3p3.max_states = NULL, cli.progress_show_after = Inf, OutDec = ".",
    scipen = 0, digits = 7, warn = 0, warnPartialMatchArgs = FALSE, warnPartialMatchAttr = FALSE,
    warnPartialMatchDollar = FALSE
  )
  function() {
    # R warns whenever its old sampler is chosen.
    suppressWarnings(RNGkind(generator[1], generator[2], generator[3]))
    if (is.null(state)) rm(".Random.seed", envir = global) else global[[".Random.seed"]] <- state
    options(old)
  }
}

# Adds the outcome to the check. An error or a warning is a failure.
run_check <- function(check) {
  problems <- character()
  note <- function(kind, condition) {
    problems <<- c(problems, paste0(kind, ": ", conditionMessage(condition)))
  }
  started <- proc.time()[["elapsed"]]
  set.seed(check$seed, "Mersenne-Twister", "Inversion", "Rejection")
  differences <- tryCatch(
    withCallingHandlers(check$run(), warning = function(warning) {
      note("Warning", warning)
      tryInvokeRestart("muffleWarning")
    }),
    error = function(error) {
      note("Error", error)
      NULL
    }
  )
  if (length(c(differences, problems)) == 0) problems <- "Nothing was compared."
  within <- if (check$strict) differences < check$bound else differences <= check$bound
  outside <- !within %in% TRUE
  c(check, list(
    differences = differences, outside = outside, problems = unique(problems),
    passed = !any(outside) && length(problems) == 0, seconds = proc.time()[["elapsed"]] - started
  ))
}

# The first check. Its `run` leaves the other checks in `found`.
loading_check <- function(folder, found) {
  new_check(
    "The package and its checks load, and the loaded version is the installed one",
    "The installed DESCRIPTION file", "Versions that differ", 0,
    function() {
      code <- load_checks(folder)
      found$checks <- with(code, c(paper_checks(), plain_checks(), timed_checks(), seed_checks()))
      found$clear_cache <- get("clear_cache", code)
      installed <- read.dcf(file.path(dirname(folder), "DESCRIPTION"), "Version")[1]
      c(version = as.numeric(getNamespaceVersion("i3p3")[[1]] != installed))
    }
  )
}

choose_checks <- function(checks, only) {
  unknown <- setdiff(only, c("loading", names(checks)))
  if (length(unknown) > 0) {
    stop(
      "I3P3_QUALIFY_ONLY names no such check: ", toString(unknown), ". The checks are: ",
      toString(names(checks)), ".", call. = FALSE
    )
  }
  if (length(only) > 0) checks[names(checks) %in% only] else checks
}

# Returns the record's path, or raises an error if a check fails. The record is written again after
# each check, so a run that is cut short leaves one that says so.
run_qualification <- function(folder, place = "", only = character()) {
  restore <- fix_session()
  on.exit(restore())
  run <- list(started = Sys.time(), package = dirname(folder), results = list())
  path <- claim_record(place, run$started)
  run$checksums <- installed_checksums(run$package)
  write_record(run, path)
  cat("Checking the copy of i3p3 in ", run$package, "\n", sep = "")
  add_result <- function(name, check) {
    run$results[[name]] <<- run_check(check)
    cat(summary_line(name, run$results[[name]]), "\n", sep = "")
    utils::flush.console()
  }

  found <- new.env()
  add_result("loading", loading_check(folder, found))
  checks <- if (!is.null(found$checks)) {
    withCallingHandlers(choose_checks(found$checks, only), error = function(error) unlink(path))
  }
  run$names <- c("loading", names(found$checks))
  for (name in names(checks)) {
    write_record(run, path)
    add_result(name, checks[[name]])
    found$clear_cache()
  }
  run$finished <- Sys.time()
  write_record(run, path)

  outcome <- paste0(verdict(run), "\nRecord: ", path)
  if (length(failed_checks(run)) > 0) stop("Qualification of i3p3: ", outcome, call. = FALSE)
  cat(outcome, "\n", sep = "")
  path
}
