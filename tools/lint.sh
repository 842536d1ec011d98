#!/usr/bin/env bash
# lintr and clang-format on all code; clang-tidy and both compilers' warnings on the source; and
# spelling in the documentation. Arguments pick the parts: r, layers, spelling, format, warnings, tidy.
source "$(dirname "$0")/common.sh"
shopt -s nullglob
layers=(support trial posteriors rules engines expansion calendar advice)
sources=(src/bind_*.cpp src/core/*/*.cpp)
flags=(-std=c++17 -I "$root/src" -isystem "$(Rscript -e 'cat(R.home("include"))')"
  -isystem "$(include_dir Rcpp)" -isystem "$(include_dir RcppArmadillo)")
warnings=(-Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Wold-style-cast -Werror)

# The bindings, and each layer of the core, are checked as one translation unit, so that large headers
# are read once. Clang's analyser enters included sources only if the unit's name has UnifiedSource.
printf "#include \"$root/%s\"\n" src/bind_*.cpp >"$scratch/UnifiedSource-bind.cpp"
for layer in "${layers[@]}"; do
  printf "#include \"$root/%s\"\n" src/core/"$layer"/*.cpp >"$scratch/UnifiedSource-$layer.cpp"
done
each_unit() { printf '%s\n' "$scratch"/UnifiedSource-*.cpp | xargs -P 2 -I {} "$@"; }

for part in ${@:-r layers spelling format warnings tidy}; do
  echo "lint: $part"
  case $part in
    r)
      # lintr looks names up in the installed namespace. The R code alone is enough for that.
      mkdir "$scratch/library"
      cp -R DESCRIPTION R "$scratch"
      grep -v useDynLib NAMESPACE >"$scratch/NAMESPACE"
      R CMD INSTALL --no-docs --library="$scratch/library" "$scratch" >/dev/null 2>&1
      R_LIBS=$scratch/library${R_LIBS:+:$R_LIBS} Rscript tools/lint.R
      ;;
    layers)
      # A layer of the core includes only itself and the layers listed before it.
      allowed=
      for layer in "${layers[@]}"; do
        allowed+=${allowed:+|}$layer
        if grep -rns '^#include "' "src/core/$layer" | grep -Ev "\"core/($allowed)/"; then exit 1; fi
      done
      Rscript tools/lint-layers.R
      Rscript tools/lint-findings.R
      ;;
    spelling) Rscript tools/spelling.R ;;
    format) clang-format --dry-run --Werror "${sources[@]}" src/*.h src/core/*/*.h tools/*/*.{cpp,h} ;;
    warnings)
      for compiler in g++ clang++; do
        each_unit $compiler -fsyntax-only "${flags[@]}" "${warnings[@]}" {}
      done
      ;;
    tidy)
      each_unit clang-tidy --quiet --config-file="$root/.clang-tidy" {} -- "${flags[@]}" \
        2> >(grep -v 'warnings generated' >&2)
      ;;
    *) echo "Unknown part: $part" && exit 2 ;;
  esac
done
