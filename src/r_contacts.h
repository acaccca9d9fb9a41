// The contacts that R/theory-contacts.R describes, and their vectors in the user's order.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "algebra/directed_matrix.h"
#include "algebra/matrices.h"
#include "r_bridge.h"

namespace metastable::algebra {

inline Vector as_vector(const Rcpp::NumericVector& x) { return {x.begin(), x.end()}; }

inline std::unique_ptr<Matrix> as_whole_matrix(const Rcpp::List& contacts) {
  if (contacts.containsElementNamed("net")) {
    const EdgeView edges = as_edges(contacts["net"], contacts.containsElementNamed("loops"));
    if (edges.directed) return std::make_unique<ComponentMatrix>(edges, check_interrupt);
    return std::make_unique<NetworkMatrix>(edges, check_interrupt);
  }
  if (contacts.containsElementNamed("stubs")) {
    return std::make_unique<AnnealedMatrix>(as_vector(contacts["stubs"]));
  }
  if (contacts.containsElementNamed("sends")) {
    return std::make_unique<AnnealedMatrix>(as_vector(contacts["receives"]),
                                            as_vector(contacts["sends"]));
  }
  SEXP mixing = contacts["mixing"];
  return std::make_unique<MixingMatrix>(REAL(mixing), Rf_nrows(mixing));
}

inline std::unique_ptr<Matrix> as_matrix(const Rcpp::List& contacts) {
  if (!contacts.containsElementNamed("group")) return as_whole_matrix(contacts);
  std::vector<std::size_t> group;
  for (const int place : Rcpp::IntegerVector(contacts["group"])) group.push_back(place - 1);
  return std::make_unique<GroupedMatrix>(as_whole_matrix(contacts), std::move(group));
}

// `x` may have several columns.
inline Vector from_user(const Rcpp::NumericVector& x, const Matrix& matrix) {
  Vector result(x.size());
  for (std::size_t at = 0; at < result.size(); at += matrix.size()) {
    for (std::size_t i = 0; i < matrix.size(); ++i)
      result[at + i] = x.begin()[at + matrix.original(i)];
  }
  return result;
}

inline Rcpp::NumericVector to_user(const double* x, const Matrix& matrix) {
  Rcpp::NumericVector result(Rcpp::no_init(static_cast<R_xlen_t>(matrix.size())));
  for (std::size_t i = 0; i < matrix.size(); ++i) result.begin()[matrix.original(i)] = x[i];
  return result;
}

}  // namespace metastable::algebra
