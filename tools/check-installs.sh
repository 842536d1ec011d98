#!/usr/bin/env bash
# Installs the package outside the checkout and runs its main job: from the tarball with g++ and with
# clang++, and from the last commit with remotes::install_git(). With --cran, all of this uses CRAN's
# newest Rcpp and RcppArmadillo.
source "$(dirname "$0")/common.sh"
tarball=$(build_tarball --no-build-vignettes)
cd "$scratch"
mkdir newest
export R_LIBS=$scratch/newest${R_LIBS:+:$R_LIBS}
if [ "${1:-}" = --cran ]; then
  Rscript -e 'install.packages(c("Rcpp", "RcppArmadillo"), "newest")'
fi

# Runs an install command with a fresh library first on the path, then the main job from it.
check() {
  local library=$scratch/$1
  shift
  mkdir "$library"
  R_LIBS=$library:$R_LIBS "$@" >install.log 2>&1 || { cat install.log; exit 1; }
  test -d "$library/i3p3"
  R_LIBS=$library:$R_LIBS Rscript "$root/tools/main-job.R" >"$library.out"
  diff gcc.out "$library.out"
  echo "$(basename "$library"): installs, and gives the same output"
}

echo 'CXX17 = clang++' >clang.mk
echo 'CXX17FLAGS = -O2' >>clang.mk
check gcc R CMD INSTALL "$tarball"
check clang env R_MAKEVARS_USER="$scratch/clang.mk" R CMD INSTALL "$tarball"
check git Rscript -e "remotes::install_git('file://$root', git = 'external', upgrade = 'never')"
