#!/usr/bin/env bash
# Installs the package, its vignettes and what they need, then runs its main job.
source "$(dirname "$0")/common.sh"
Rscript tools/setup.R run
tarball=$(build_tarball --no-build-vignettes)
tar -xzf "$tarball" -C "$scratch"
R CMD INSTALL "$scratch/i3p3"
# The vignettes run on the installed package. Installing again adds them, and compiles nothing.
Rscript tools/setup.R vignettes || true
if Rscript tools/vignettes.R "$scratch/i3p3"; then
  R CMD INSTALL "$scratch/i3p3"
else
  echo "i3p3 is installed without its vignettes: see the error above." >&2
fi
Rscript tools/main-job.R
