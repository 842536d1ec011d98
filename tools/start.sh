#!/usr/bin/env bash
# Installs the package and what it needs, then runs its main job.
source "$(dirname "$0")/common.sh"
Rscript tools/setup.R run
R CMD INSTALL .
Rscript tools/main-job.R
