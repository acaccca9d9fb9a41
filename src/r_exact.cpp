#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "markov/count_course.h"
#include "markov/count_law.h"
#include "markov/full_course.h"
#include "markov/full_law.h"
#include "r_bridge.h"

namespace {

using namespace metastable;
using namespace metastable::markov;

// `chain` is what `exact_chain()` returns in R.
CellEpidemic as_process(const Rcpp::List& chain) {
  return {as_model(chain["model"]), Rcpp::as<double>(chain["self_activation"]),
          Rcpp::as<std::vector<int>>(chain["sizes"]),
          Rcpp::as<std::vector<double>>(chain["rates"])};
}

std::vector<StartCounts> as_starts(const Rcpp::List& starts) {
  const Rcpp::List infected = starts["infected"];
  const Rcpp::NumericVector probability = starts["probability"];
  std::vector<StartCounts> result;
  for (R_xlen_t i = 0; i < infected.size(); ++i) {
    result.push_back({Rcpp::as<std::vector<int>>(infected[i]), probability[i]});
  }
  return result;
}

Restart as_restart(const std::string& method) {
  if (method == "sqs") return Restart::kFromLaw;
  if (method == "rbc") return Restart::kReflect;
  if (method == "hub") return Restart::kAtHub;
  if (method == "self") return Restart::kNever;
  if (method == "start") return Restart::kFromStart;
  throw InputError("The restart rule \"" + method + "\" has no exact chain.");
}

std::vector<double> logarithms(const std::vector<Wide>& values) {
  std::vector<double> result(values.size());
  std::transform(values.begin(), values.end(), result.begin(), [](Wide v) { return v.log(); });
  return result;
}

}  // namespace

// Throws if the network is damaged.
// [[Rcpp::export(rng = false)]]
void core_check_edges(const Rcpp::List& net) { as_edges(net); }

// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_law(const Rcpp::List& chain, const std::string& method,
                          const Rcpp::List& starts) {
  const auto solve = Rcpp::as<bool>(chain["lumped"]) ? count_law : full_law;
  const Law law = solve(as_process(chain), as_restart(method), as_starts(starts), check_interrupt);
  return Rcpp::List::create(
      Rcpp::Named("log_p") = logarithms(law.count), Rcpp::Named("activity") = law.activity,
      Rcpp::Named("log_alone") = logarithms(law.alone), Rcpp::Named("converged") = law.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_course(const Rcpp::List& chain, const Rcpp::List& starts,
                             const std::vector<double>& times) {
  const auto solve = Rcpp::as<bool>(chain["lumped"]) ? count_course : full_course;
  std::vector<double> infected, immune, survival;
  for (const Snapshot& s : solve(as_process(chain), as_starts(starts), times, check_interrupt)) {
    infected.push_back(s.infected);
    immune.push_back(s.immune);
    survival.push_back(s.survival);
  }
  return Rcpp::List::create(Rcpp::Named("infected") = infected, Rcpp::Named("immune") = immune,
                            Rcpp::Named("survival") = survival);
}
