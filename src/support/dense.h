// Armadillo, for dense linear algebra on the LAPACK and BLAS that R uses, without any R header.
// Include this, and never <armadillo> or <RcppArmadillo.h>.
//
// Nothing is printed. A decomposition that fails throws, or returns false in the form that takes
// its result as an argument. Give LAPACK finite numbers and stay on the main thread: it reports a
// bad argument through R. Armadillo's random numbers come from std::rand(), and must not be used.
// Nor must its single precision, for which the BLAS and LAPACK that come with R have no routines.
#pragma once

#include <ostream>

#ifdef ARMA_INCLUDES
#error "Armadillo was included before support/dense.h."
#endif

namespace metastable {

// A stream without a buffer drops what it is given.
inline std::ostream& silent_stream() {
  static std::ostream stream(nullptr);
  return stream;
}

}  // namespace metastable

#define ARMA_COUT_STREAM ::metastable::silent_stream()
#define ARMA_CERR_STREAM ::metastable::silent_stream()
#define ARMA_WARN_LEVEL 0
#define ARMA_DONT_USE_WRAPPER
#define ARMA_DONT_USE_OPENMP

// The generated bindings include Armadillo too, with R's streams and 32-bit indices. In a namespace
// of its own, this copy shares no symbol with that one, so the linker cannot mix them up.
#define arma metastable_arma
#include <armadillo>
#undef arma

namespace arma = metastable_arma;
