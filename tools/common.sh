# Sourced by the other scripts: moves to the project's root, and gives a scratch folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export MAKEFLAGS=${MAKEFLAGS:--j2}

# Builds the tarball in the scratch folder, and prints its path.
build_tarball() {
  (cd "$scratch" && R CMD build "$@" "$root" >&2 && echo "$scratch"/i3p3_*.tar.gz)
}

# Installs the checkout into a scratch library that later R commands find first.
install_in_scratch() {
  mkdir -p "$scratch/library"
  export R_LIBS=$scratch/library${R_LIBS:+:$R_LIBS}
  local tarball
  tarball=$(build_tarball --no-build-vignettes)
  R CMD INSTALL --library="$scratch/library" "$tarball" >"$scratch/install.log" 2>&1 ||
    { cat "$scratch/install.log"; return 1; }
}

# The folder of a package's C++ headers.
include_dir() { Rscript -e "cat(system.file('include', package = '$1'))"; }

# Writes $scratch/all.cpp: the core and the given sources as one translation unit, which reads
# Armadillo's headers once. Each file's private names must be distinct.
join_core() {
  local file
  for file in src/core/*/*.cpp "$@"; do echo "#include \"$root/$file\""; done >"$scratch/all.cpp"
}
