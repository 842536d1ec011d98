#!/usr/bin/env bash
# Writes man/, NAMESPACE and the Rcpp exports anew. With --check, only fails if they are stale.
source "$(dirname "$0")/common.sh"
generated=(man NAMESPACE R/RcppExports.R src/RcppExports.cpp)
if [ "${1:-}" = --check ]; then
  cp -R DESCRIPTION NAMESPACE R inst man src "$scratch"
  cd "$scratch"
fi
Rscript -e 'Rcpp::compileAttributes(); roxygen2::roxygenise(load_code = "source")'
for path in "${generated[@]}"; do
  diff -ru "$root/$path" "$path" || { echo "$path is stale: run tools/document.sh"; exit 1; }
done
