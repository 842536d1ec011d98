#!/usr/bin/env bash
# Installs what the tests need and runs them. An argument picks test files by a pattern.
# With CI=true, a skipped test is a failure.
source "$(dirname "$0")/common.sh"
Rscript tools/setup.R test
# -O1 compiles in half the time. CI tests the build that users get.
if [[ ${CI:-} != true ]]; then MAKEFLAGS+=' CXX17FLAGS=-O1'; fi
install_in_scratch
# With a larger heap to begin with, R collects garbage less often.
NOT_CRAN=true R_NSIZE=4M R_VSIZE=256M Rscript tools/run-tests.R "$@"
