#!/usr/bin/env bash
# Runs the C++ core on seeded random designs here, as a Windows program under Wine, and as an ARM
# program under qemu. Simulated results must be identical, and the rest agree to rounding.
# Needs Debian on x86-64, and about six minutes. An argument sets the number of designs.
source "$(dirname "$0")/common.sh"
Rscript tools/setup.R platforms
designs=${1:-200}
armadillo=$(include_dir RcppArmadillo)
join_core tools/platforms/results.cpp
# Without the overrides, Wine offers to download Mono and Gecko.
export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml=

# With R's own optimisation, under which ARM fuses multiplications with additions.
build() {
  "$1" -std=gnu++17 -O2 -pthread -static -Wno-subobject-linkage -I src -isystem "$armadillo" \
    "$scratch/all.cpp" -o "$scratch/$2"
}

status=0
compare() {
  echo "platforms: $1"
  Rscript tools/platforms/compare.R "$scratch/native.txt" "$scratch/$2" || status=1
}

build g++ native
"$scratch/native" "$designs" >"$scratch/native.txt"

build x86_64-w64-mingw32-g++-posix windows.exe
wine wineboot --init >/dev/null 2>&1
wine "$scratch/windows.exe" "$designs" >"$scratch/windows.txt"
wineserver --wait
compare "Windows x86-64 (MinGW-w64, under Wine)" windows.txt

build aarch64-linux-gnu-g++ arm
qemu-aarch64 "$scratch/arm" "$designs" >"$scratch/arm.txt"
compare "Linux ARM64 (g++, under qemu)" arm.txt
exit $status
