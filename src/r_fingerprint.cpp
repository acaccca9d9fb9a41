#include <cstring>
#include <vector>

#include "r_bridge.h"
#include "support/random.h"

namespace {

constexpr std::uint64_t kIncrement = 0x9e3779b97f4a7c15ULL;

struct Fingerprint {
  std::uint64_t state = 0;

  void add_word(std::uint64_t word) { state = metastable::scramble(state ^ word) + kIncrement; }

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

// The state before `add_word(word)`, given that after it. The multipliers are the inverses of those
// of `scramble()`, modulo 2^64.
std::uint64_t before_word(std::uint64_t state, std::uint64_t word) {
  std::uint64_t x = state - kIncrement;
  x = (x ^ x >> 31 ^ x >> 62) * 0x319642b2d24d8ec3ULL;
  x = (x ^ x >> 27 ^ x >> 54) * 0x96de1b173f119089ULL;
  return x ^ x >> 30 ^ x >> 60 ^ word;
}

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

// For each column of `fingerprints`, the number x that makes it that of list(seed, label, x, 1).
// [[Rcpp::export(rng = false)]]
std::vector<double> core_fingerprint_solve(const Rcpp::NumericMatrix& fingerprints, SEXP seed,
                                           SEXP label) {
  const double one = 1;
  std::uint64_t one_bits = 0;
  std::memcpy(&one_bits, &one, sizeof one);
  Fingerprint front;
  front.add_word(4);
  front.add(seed);
  front.add(label);
  front.add_word(1);
  front.add_word(sizeof one);
  std::vector<double> solutions(fingerprints.ncol());
  for (int i = 0; i < fingerprints.ncol(); ++i) {
    std::uint64_t state = metastable::as_seed({fingerprints(0, i), fingerprints(1, i)});
    state = before_word(before_word(before_word(state, one_bits), sizeof one), 1);
    const std::uint64_t bits = before_word(state, front.state);
    std::memcpy(&solutions[i], &bits, sizeof bits);
  }
  return solutions;
}
