// Long-run laws on any small network, from the full generator.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "markov/cell_epidemic.h"
#include "markov/configurations.h"
#include "markov/long_run.h"
#include "markov/restarted_chain.h"
#include "support/threads.h"

namespace metastable::markov {

// For each node, the sum of its rate of infection over the masses at one depth.
inline std::vector<Wide> infection_flows(const Configurations& space, const LongRun& run,
                                         std::uint32_t depth) {
  std::vector<Wide> flows(space.nodes());
  for (Code code = 0; code < space.size(); ++code) {
    const Wide mass = run.mass(code, depth);
    if (!positive(mass)) continue;
    space.for_each_target(code, [&](Code, double rate, const Move& move) {
      if (move.infects && rate > 0) flows[move.node] += mass * rate;
    });
  }
  return flows;
}

// A node that is infected in a closed class is so without end.
inline std::vector<double> count_infections(const RestartedChain& chain, const LongRun& run,
                                            const std::vector<double>& start) {
  const Configurations& space = chain.space();
  std::vector<double> infections(space.nodes());
  space.marginals([&](Code code) { return start[code]; },
                  [&](int node, State stage, double p) {
                    if (chain.epidemic().model.infected[stage]) infections[node] += p;
                  });
  const std::vector<Wide> passing = infection_flows(space, run, 0),
                          endless = infection_flows(space, run, 1);
  for (int node = 0; node < space.nodes(); ++node) {
    infections[node] += static_cast<double>(passing[node]);
    if (positive(endless[node])) infections[node] = std::numeric_limits<double>::infinity();
  }
  return infections;
}

// The limit from a start. `hub` is for `kAtHub`. The activity holds only if asked for `by_node`.
inline LongRunLaw full_law(const CellEpidemic& epidemic, Restart restart, const CellStart& start,
                           int hub, bool by_node, const Poll& poll) {
  const Configurations space(epidemic);
  const RestartedChain chain(epidemic, space, restart, hub);
  const std::vector<double> start_law = space.start_law(start);
  const auto limit = by_node ? LongRun::Goal::kNodes : LongRun::Goal::kCounts;
  const LongRun run(chain, start_law,
                    restart == Restart::kFromStart ? LongRun::Goal::kOutbreak : limit, poll);
  poll();
  const auto mass = [&](Code code) {
    const bool counts = restart == Restart::kNever || space.infected(code) > 0;
    return counts ? run.mass(code, run.deepest()) : Wide(0);
  };

  LongRunLaw law;
  law.converged = run.converged();
  law.strains_tie = restart == Restart::kFromLaw && run.strains_tie();
  law.count.resize(space.nodes() + 1);
  for (Code code = 0; code < space.size(); ++code) {
    law.count[space.infected(code)] += mass(code);
    if (space.infected(code) == 1) law.absorption += mass(code) * space.absorption(code);
  }
  poll();
  const Wide total = sum_of(law.count);
  scale_to_one(law.count);
  law.absorption = law.absorption / total;
  law.activity.resize(space.nodes());
  law.in_stage.resize(epidemic.stages());
  space.marginals([&](Code code) { return static_cast<double>(mass(code) / total); },
                  [&](int node, State stage, double p) {
                    law.in_stage[stage] += p;
                    if (epidemic.model.infected[stage]) law.activity[node] += p;
                  });
  poll();
  if (restart == Restart::kFromStart) law.infections = count_infections(chain, run, start_law);
  return law;
}

}  // namespace metastable::markov
