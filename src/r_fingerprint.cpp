#include <cstring>

#include "r_bridge.h"
#include "support/random.h"

namespace {

struct Fingerprint {
  std::uint64_t state = 0;

  void add_word(std::uint64_t word) {
    state = metastable::scramble(state ^ word) + 0x9e3779b97f4a7c15ULL;
  }

  void add_bytes(const void* data, std::size_t size) {
    const auto* bytes = static_cast<const unsigned char*>(data);
    add_word(size);
    for (std::size_t i = 0; i < size; i += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes + i, size - i < 8 ? size - i : 8);
      add_word(word);
    }
  }

  void add(SEXP x) {
    const R_xlen_t size = Rf_xlength(x);
    add_word(size);
    if (size == 0) return;
    switch (TYPEOF(x)) {
      case RAWSXP:
        return add_bytes(RAW(x), size);
      case LGLSXP:
      case INTSXP:
        return add_bytes(INTEGER(x), size * sizeof(int));
      case REALSXP:
        return add_bytes(REAL(x), size * sizeof(double));
      case STRSXP:
        for (R_xlen_t i = 0; i < size; ++i) {
          const char* text = Rf_translateCharUTF8(STRING_ELT(x, i));
          add_bytes(text, std::strlen(text));
        }
        return;
      case VECSXP:
        for (R_xlen_t i = 0; i < size; ++i) add(VECTOR_ELT(x, i));
        return;
      default:
        throw metastable::InputError("Only plain data has a fingerprint.");
    }
  }
};

}  // namespace

// 64 bits, in two halves, that depend on the values in `x` alone: not on its attributes, nor on the
// version of R. Checkpoints hold them, so the function must never change.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_fingerprint(SEXP x) {
  Fingerprint fingerprint;
  fingerprint.add(x);
  return {static_cast<double>(fingerprint.state >> 32),
          static_cast<double>(fingerprint.state & UINT32_MAX)};
}
