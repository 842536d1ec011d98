#!/usr/bin/env bash
# Installs what the tests need and runs them. An argument picks test files by a pattern.
# With CI=true, a skipped test is a failure.
source "$(dirname "$0")/common.sh"
Rscript tools/setup.R test
# -O1 compiles in half the time. CI tests the build that users get.
if [[ ${CI:-} != true ]]; then MAKEFLAGS+=' CXX17FLAGS=-O1'; fi
install_in_scratch
# With a larger heap to begin with, R collects garbage less often. On Linux it gets huge pages.
export R_NSIZE=4M R_VSIZE=256M GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864
NOT_CRAN=true Rscript tools/run-tests.R "$@"
