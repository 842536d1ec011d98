# Checks the installed copy of i3p3 that library(i3p3) finds, and writes a dated record. It takes
# about a minute, and needs neither the package's source nor any suggested package.
#
#   In a shell:  Rscript qualify.R [record file or folder]
#   In R:        source(system.file("qualify", "qualify.R", package = "i3p3"))
#
# The record goes to the working directory, unless another place is given. An earlier record is
# never overwritten. If a check fails, Rscript exits with status 1, and source() raises an error.
#
# Two environment variables work both in a shell and in R:
#
#   I3P3_QUALIFY_RECORD  The record's file or folder, if there is no argument.
#   I3P3_QUALIFY_ONLY    Names of checks, separated by commas, to repeat after a failure. The
#                        record of such a run says that it is partial.

(function() {
  is_script <- sys.nframe() == 1 && !interactive()
  qualify <- function() {
    given <- if (is_script) commandArgs(trailingOnly = TRUE)
    if (length(given) > 1 || any(startsWith(as.character(given), "-"))) {
      stop("Usage: Rscript qualify.R [record file or folder]", call. = FALSE)
    }
    folder <- system.file("qualify", package = "i3p3")
    if (!nzchar(folder)) {
      stop(
        "There is no copy of i3p3 with these checks in: ", toString(.libPaths()),
        ". Install it, or name its library in R_LIBS.", call. = FALSE
      )
    }
    runner <- new.env(parent = baseenv())
    for (file in c("run.R", "record.R")) sys.source(file.path(folder, file), runner)
    only <- trimws(strsplit(Sys.getenv("I3P3_QUALIFY_ONLY"), ",")[[1]])
    runner$run_qualification(folder, c(given, Sys.getenv("I3P3_QUALIFY_RECORD"))[1], only)
  }
  if (!is_script) {
    return(invisible(qualify()))
  }
  # An error alone is not enough: with options(error = ) in a profile, Rscript exits with status 0.
  invisible(tryCatch(qualify(), error = function(error) {
    message("Error: ", conditionMessage(error))
    quit(save = "no", status = 1)
  }))
})()
