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
CellEpidemic as_epidemic(const Rcpp::List& chain) {
  return {as_model(chain["model"]), Rcpp::as<std::vector<int>>(chain["sizes"]),
          Rcpp::as<std::vector<double>>(chain["contacts"])};
}

CellStart as_cell_start(const Rcpp::List& chain) {
  const Rcpp::IntegerMatrix placed = chain["placed"];
  CellStart start{{}, Rcpp::as<std::vector<int>>(chain["pool"])};
  for (int cell = 0; cell < placed.nrow(); ++cell) {
    start.placed.emplace_back(placed.ncol());
    for (int stage = 0; stage < placed.ncol(); ++stage)
      start.placed[cell][stage] = placed(cell, stage);
  }
  return start;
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
void core_check_edges(const Rcpp::List& net) {
  if (net.containsElementNamed("contacts")) {
    as_contacts(net);
  } else {
    as_edges(net);
  }
}

// The configurations of a chain that is not lumped, numbered from 1: each node's `stage` in them,
// and their probabilities at the `start`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_configurations(const Rcpp::List& chain) {
  const Configurations space(as_epidemic(chain));
  Rcpp::IntegerMatrix stages(static_cast<int>(space.size()), space.nodes());
  for (Code code = 0; code < space.size(); ++code) {
    space.for_each_stage(code, [&](int node, State stage) { stages(code, node) = stage + 1; });
  }
  return Rcpp::List::create(Rcpp::Named("stage") = stages,
                            Rcpp::Named("start") = space.start_law(as_cell_start(chain)));
}

// The moves between those configurations.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_moves(const Rcpp::List& chain) {
  const Configurations space(as_epidemic(chain));
  std::vector<int> from, to;
  std::vector<double> rates;
  for (Code code = 0; code < space.size(); ++code) {
    space.for_each_target(code, [&](Code target, double rate, const Move& /*move*/) {
      if (rate == 0) return;
      from.push_back(static_cast<int>(code) + 1);
      to.push_back(static_cast<int>(target) + 1);
      rates.push_back(rate);
    });
  }
  return Rcpp::List::create(Rcpp::Named("from") = from, Rcpp::Named("to") = to,
                            Rcpp::Named("rate") = rates);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_law(const Rcpp::List& chain, const std::string& method, bool by_node) {
  const CellEpidemic epidemic = as_epidemic(chain);
  const CellStart start = as_cell_start(chain);
  const Restart restart = as_restart(method);
  const LongRunLaw law = Rcpp::as<bool>(chain["lumped"])
                             ? count_law(epidemic, restart, start, check_interrupt)
                             : full_law(epidemic, restart, start, Rcpp::as<int>(chain["hub"]) - 1,
                                        by_node, check_interrupt);
  return Rcpp::List::create(
      Rcpp::Named("log_p") = logarithms(law.count), Rcpp::Named("activity") = law.activity,
      Rcpp::Named("in_stage") = law.in_stage, Rcpp::Named("log_absorption") = law.absorption.log(),
      Rcpp::Named("infections") = law.infections, Rcpp::Named("converged") = law.converged,
      Rcpp::Named("strains_tie") = law.strains_tie);
}

// `in_stage` has a row for each time.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_course(const Rcpp::List& chain, const std::vector<double>& times) {
  const auto solve = Rcpp::as<bool>(chain["lumped"]) ? count_course : full_course;
  const CellEpidemic epidemic = as_epidemic(chain);
  const std::vector<CourseMeans> course =
      solve(epidemic, as_cell_start(chain), times, check_interrupt);
  Rcpp::NumericMatrix in_stage(static_cast<int>(course.size()), epidemic.stages());
  std::vector<double> survival(course.size());
  for (int t = 0; t < in_stage.nrow(); ++t) {
    survival[t] = course[t].survival;
    for (int stage = 0; stage < in_stage.ncol(); ++stage)
      in_stage(t, stage) = course[t].in_stage[stage];
  }
  return Rcpp::List::create(Rcpp::Named("in_stage") = in_stage, Rcpp::Named("survival") = survival);
}
