#!/usr/bin/env bash
# Runs the C++ core on seeded random designs under the address, undefined-behaviour and thread
# sanitizers. An argument sets the number of designs.
source "$(dirname "$0")/common.sh"
armadillo=$(include_dir RcppArmadillo)
join_core tools/sanitize/*.cpp
for sanitizers in address,undefined,float-cast-overflow thread; do
  echo "sanitize: $sanitizers"
  # With [[gnu::flatten]] in force, the instrumented loop of a timed trial takes minutes to compile.
  g++ -std=c++17 -O1 -g1 -pthread -D_GLIBCXX_ASSERTIONS -Dflatten=noinline -fsanitize=$sanitizers \
    -fno-sanitize-recover=all -Wno-subobject-linkage -I src -isystem "$armadillo" \
    "$scratch/all.cpp" -o "$scratch/stress"
  # The sanitizers' memory layout can clash with address randomisation on recent kernels.
  fixed_layout=(setarch "$(uname -m)" -R)
  "${fixed_layout[@]}" true 2>/dev/null || fixed_layout=(env)
  TSAN_OPTIONS=halt_on_error=1 "${fixed_layout[@]}" "$scratch/stress" "${1:-240}"
done
