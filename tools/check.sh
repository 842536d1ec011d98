#!/usr/bin/env bash
# R CMD check --as-cran on the built tarball. Any note fails it, but for those of a new or offline
# submission, and for the size of a library that keeps its debugging information.
# The PDF manual is checked only where LaTeX is installed.
source "$(dirname "$0")/common.sh"
tarball=$(build_tarball)
cd "$scratch"
manual=--no-manual
if command -v pdflatex >/dev/null; then manual=; fi
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false R_RD4PDF=times,hyper \
  R CMD check --as-cran $manual "$tarball"
Rscript -e '
  found <- tools::check_packages_in_dir_details(logs = "i3p3.Rcheck/00check.log")
  found <- found[found$Status %in% c("NOTE", "WARNING", "ERROR"), ]
  files <- list.files("i3p3.Rcheck/i3p3", recursive = TRUE, full.names = TRUE)
  # Without its library the package must be within the 5 MB at which the note begins.
  small <- sum(file.size(files[!grepl("/libs/", files)])) < 5 * 2^20
  found <- found[!(found$Check == "installed package size" & small), ]
  if (nrow(found) > 0) {
    print(found)
    quit(status = 1)
  }'
