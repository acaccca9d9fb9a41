// What a node does once the epidemic has ended, over any span of time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "support/dense.h"
#include "support/model.h"

namespace metastable::markov {

// Whether nodes go on acting on each other when none is infected.
inline bool interact_without_infection(const Model& model) {
  return std::any_of(model.transitions.begin(), model.transitions.end(), [&](const Transition& t) {
    return t.induced() && !model.infected[t.by] && !model.infected[t.from];
  });
}

// The probabilities exp(Q * span) of a small chain with these `rates`, whose diagonal is 0.
//
// A short step is squared again and again. The chance of staying is taken as 1 less that of leaving
// while it is the larger, so that a rate of 1e-50 beside one of 1 keeps its precision.
inline arma::mat transition_probabilities(const arma::mat& rates, double span) {
  constexpr int kTerms = 14, kShortening = 4;
  const arma::vec out = arma::sum(rates, 1);
  arma::mat p = arma::eye(arma::size(rates));
  if (out.max() == 0 || span == 0) return p;
  const int squarings = std::max(0, std::ilogb(out.max()) + std::ilogb(span) + 2 + kShortening);
  const double step = std::ldexp(span, -squarings);
  const arma::mat jump = (rates + arma::diagmat(out.max() - out)) * step;
  arma::mat term = p;
  for (arma::uword k = 1; k < kTerms + rates.n_rows; ++k)
    p += term = term * jump / static_cast<double>(k);
  p *= std::exp(-out.max() * step);
  for (int k = 0; k < squarings; ++k) {
    for (arma::uword i = 0; i < p.n_rows; ++i) {
      const double stay = p(i, i);
      p(i, i) = 0;
      const double leave = arma::accu(p.row(i));
      p(i, i) = leave < 0.5 ? 1 - leave : stay;
      if (leave >= 0.5) p.row(i) /= leave + stay;
    }
    p = p * p;
  }
  return p;
}

// A node's chain, with one more state for "the epidemic goes on". That is left for each stage at
// the rate `ending`.
inline arma::mat aftermath_rates(const Model& model, std::size_t node, const arma::rowvec& ending) {
  const arma::uword stages = model.states();
  arma::mat rates = arma::zeros(stages + 1, stages + 1);
  for (const Transition& t : model.transitions) {
    if (!t.induced() && !model.infected[t.from]) rates(t.from, t.to) += t.rate_at(node);
  }
  rates.row(stages).head(stages) = ending;
  return rates;
}

}  // namespace metastable::markov
