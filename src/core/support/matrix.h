// Armadillo, set up for worker threads: it prints nothing, and it calls no BLAS,
// whose own threads and rounding differ from one machine to the next.
#pragma once

#include <ostream>

namespace i3p3 {

inline std::ostream& silent_stream() {
  static std::ostream stream(nullptr);
  return stream;
}

}  // namespace i3p3

#define ARMA_COUT_STREAM i3p3::silent_stream()
#define ARMA_CERR_STREAM i3p3::silent_stream()
#define ARMA_DONT_USE_WRAPPER
#define ARMA_DONT_USE_BLAS
#define ARMA_DONT_USE_LAPACK
#define ARMA_DONT_USE_ARPACK
#define ARMA_DONT_USE_SUPERLU
#define ARMA_DONT_USE_OPENMP
#define ARMA_WARN_LEVEL 0
#include <armadillo>
