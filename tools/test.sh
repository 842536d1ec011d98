#!/usr/bin/env bash
# Installs what the tests need and runs them. An argument picks test files by a pattern.
# With CI=true, a skipped test is a failure.
source "$(dirname "$0")/common.sh"
Rscript tools/setup.R test
install_in_scratch
NOT_CRAN=true Rscript tools/run-tests.R "$@"
