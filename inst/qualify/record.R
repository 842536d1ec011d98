# The record of a run of qualify.R, as plain text. See run.R for the fields of a `run`.

# Creates the record's file and returns its path. `place` is a new file, a folder, or "".
claim_record <- function(place, time) {
  path <- if (nzchar(place)) path.expand(place) else getwd()
  if (dir.exists(path)) {
    stem <- file.path(path, format(time, "i3p3-qualification-%Y-%m-%d-%H%M%S", tz = "UTC"))
    path <- paste0(stem, ".txt")
    copy <- 1
    while (file.exists(path)) {
      copy <- copy + 1
      path <- sprintf("%s-%d.txt", stem, copy)
    }
  }
  refuse <- function(problem) {
    stop(
      "The record ", path, " ", problem, ". No check was run. Name a new file, or an existing ",
      "folder in which you can write.", call. = FALSE
    )
  }
  if (file.exists(path)) refuse("exists already, and is never overwritten")
  if (!file.create(path, showWarnings = FALSE)) refuse("cannot be written")
  normalizePath(path, "/")
}

# Of the code, and of the data and templates that it reads.
installed_checksums <- function(package) {
  files <- list.files(package, recursive = TRUE)
  code <- grepl("^((R|libs|app|report|extdata|paper|qualify)/|DESCRIPTION$|NAMESPACE$)", files)
  files <- sort(files[code], method = "radix")
  paste0(tools::md5sum(file.path(package, files)), "  ", files)
}

failed_checks <- function(run) names(Filter(function(result) !result$passed, run$results))

verdict <- function(run) {
  failed <- failed_checks(run)
  count <- length(run$results)
  if (length(failed) > 0) {
    sprintf("FAIL. %d of %d checks failed: %s.", length(failed), count, toString(failed))
  } else if (is.null(run$finished)) {
    "INCOMPLETE. The run did not reach its end, so it does not qualify this copy."
  } else if (count < length(run$names)) {
    sprintf(
      "PARTIAL. Only %d of %d checks were chosen. They passed, but do not qualify this copy.",
      count, length(run$names)
    )
  } else {
    sprintf("PASS. All %d checks passed.", count)
  }
}

# A label and its text. Each element of `text` starts a line.
field <- function(label, text, wrap = TRUE) {
  if (length(text) == 0) {
    return(character())
  }
  if (wrap) text <- strwrap(text, 84)
  paste0(formatC(c(paste0(label, ":"), character(length(text) - 1)), width = -15), text)
}

section <- function(title, lines) c("", title, strrep("-", nchar(title)), lines)

show_number <- function(x) sprintf("%.3g", x)

show_time <- function(time) format(time, "%Y-%m-%d %H:%M:%S UTC", tz = "UTC")

show_outcome <- function(result) if (result$passed) "PASS" else "FAIL"

show_bound <- function(result) {
  paste(if (result$strict) "below" else "at most", show_number(result$bound))
}

show_largest <- function(result) {
  if (length(result$differences) > 0) show_number(max(result$differences)) else "none"
}

summary_line <- function(name, result) {
  sprintf(
    "%s  %-28s observed %-9s  %-15s %5.1f s",
    show_outcome(result), name, show_largest(result), show_bound(result), result$seconds
  )
}

check_lines <- function(name, result) {
  outside <- result$differences[result$outside]
  cases <- sprintf("%s (%s)", names(outside), show_number(outside))
  if (length(cases) > 10) cases <- c(cases[1:10], sprintf("and %d more", length(cases) - 10))
  count <- length(result$differences)
  c(
    "", field("Check", name), field("What", result$what), field("Against", result$against),
    field("Difference", result$measure), field("Bound", show_bound(result)),
    field("Observed", paste0(
      show_largest(result), if (count > 1) sprintf(" (the largest of %d comparisons)", count)
    )),
    field("Outside bound", cases), field("Problem", result$problems),
    field("Time", sprintf("%.1f s", result$seconds)), field("Result", show_outcome(result))
  )
}

# The version that is loaded, or else the one that would be.
package_line <- function(package) {
  path <- find.package(package, quiet = TRUE)
  if (length(path) == 0) {
    return(paste(package, "is not installed"))
  }
  version <- if (isNamespaceLoaded(package)) {
    getNamespaceVersion(package)
  } else {
    read.dcf(file.path(path, "DESCRIPTION"), "Version")
  }
  sprintf("%s %s in %s", package, version, dirname(path))
}

# Windows and Linux tell; macOS gives only the kind.
processor_name <- function() {
  listed <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  model <- sub("^[^:]*: ", "", grep("^model name", listed, value = TRUE))
  c(model, Sys.getenv("PROCESSOR_IDENTIFIER", Sys.info()[["machine"]]))[1]
}

software_lines <- function(package) {
  about <- read.dcf(file.path(package, "DESCRIPTION"), c("Imports", "Built"))[1, ]
  imports <- trimws(sub("[(].*", "", strsplit(about[["Imports"]], ",")[[1]]))
  others <- sort(setdiff(loadedNamespaces(), c("i3p3", imports)), method = "radix")
  system <- Sys.info()
  c(
    field("Built", about[["Built"]]),
    field("Imports", vapply(imports, package_line, ""), wrap = FALSE),
    field("Also loaded", toString(paste(others, vapply(others, getNamespaceVersion, "")))),
    field("Libraries", .libPaths(), wrap = FALSE),
    field("R", R.version.string), field("Platform", R.version$platform),
    field("OS", c(utils::osVersion, paste(system[c("sysname", "release")], collapse = " "))),
    field("Processor", processor_name()),
    field("BLAS", extSoftVersion()[["BLAS"]], wrap = FALSE),
    field("Locale", gsub(";", "; ", Sys.getlocale())),
    field("Computer", system[["nodename"]]), field("User", system[["user"]])
  )
}

scope_lines <- function() {
  strwrap(width = 99, c(
    paste(
      "This record supports your own qualification of this copy. It is not an approval or an",
      "endorsement by any regulator. The checks are a part of those in validation.md, which is in",
      "the package's folder. They do not cover plots, reports, the app, or Excel and SAS files."
    ),
    "",
    paste(
      "The paper is Liu, Wang and Ji (2020), doi:10.1080/10543406.2019.1636811. Its BLRM results",
      "are not compared, because they are reproduced only with fitted numbers. Plain R is a second",
      "implementation, in qualify/plain and paper, that shares no code with the package's core.",
      "Stored values were made by i3p3 itself: they show that this copy gives the same results as",
      "the copy that made them, not that those results are right."
    ),
    "",
    paste(
      "The known-gap checks show that a difference from the paper's Table 3 at target 0.17 has not",
      "changed. They do not show agreement. BLRM uses other instructions on other processors, so",
      "qualify a shared library on each kind of machine. The checksums only reveal later changes."
    )
  ))
}

write_record <- function(run, path) {
  each <- function(describe) unlist(Map(describe, names(run$results), run$results))
  finished <- if (!is.null(run$finished)) {
    seconds <- as.numeric(run$finished - run$started, units = "secs")
    sprintf("%s, after %.0f s", show_time(run$finished), seconds)
  }
  lines <- c(
    "Qualification record of the R package i3p3", "",
    field("Verdict", verdict(run)),
    field("Version", read.dcf(file.path(run$package, "DESCRIPTION"), "Version")[1]),
    field("Installed in", run$package, wrap = FALSE),
    field("Started", show_time(run$started)), field("Finished", finished),
    section("Summary", c(each(summary_line), field(
      "Not run", if (length(run$names) > length(run$results)) {
        toString(setdiff(run$names, names(run$results)))
      }
    ))),
    section("Scope", scope_lines()),
    section("Review", c("", "Name:", "", "Date:", "", "Signature:")),
    section("Software and platform", software_lines(run$package)),
    section("Checks", each(check_lines)[-1]),
    section("MD5 checksums of the installed files", run$checksums)
  )
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
}
