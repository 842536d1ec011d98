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
  only_libs <- !grepl("\\n *(?!libs)\\w+ +[0-9.]+Mb", found$Output, perl = TRUE)
  found <- found[!(found$Check == "installed package size" & only_libs), ]
  if (nrow(found) > 0) {
    print(found)
    quit(status = 1)
  }'
