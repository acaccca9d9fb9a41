// Switches parts on and off by hand, for probes and for replicas that are moved to another state.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "sampling/stage.h"

namespace metastable {

// Infects the parts `on`, and cures all of the parts `off`. Strains that are switched on
// share the network, and replace all others: a strain may outlive a rival that would exclude it.
class Forcing {
 public:
  Forcing(const Experiment& experiment, Process& process, PartSet on, PartSet off)
      : experiment_(experiment),
        engine_(*experiment.engine),
        parts_(experiment.parts),
        process_(process),
        on_(on),
        off_(off) {}

  void apply(Configuration& scratch) {
    process_.save(scratch);
    const State seed = lasting_seed(parts_.census(scratch).present);
    if ((on_ & parts_.strains()) != 0) {
      spread_strains();
    } else {
      process_.restore(without_changed_nodes(scratch));
    }
    for_each_part(on_, [&](std::size_t p) {
      const std::vector<NodeId>& members = parts_.members(p);
      for (std::size_t i = 0; i < members.size() && is_needed(p, i); ++i) infect(members[i], seed);
    });
    keep_alive(seed);
  }

 private:
  // Once a part's marks are known, a few times its usual number is enough, at its nodes of largest
  // degree. All of a large part would be an outbreak that lingers in histories, and spoils
  // averages.
  bool is_needed(std::size_t part, std::size_t rank) const {
    const double high = parts_.high[part];
    return high <= 1 || static_cast<double>(rank) < kFewestForced + kForcedMarks * high;
  }

  bool cured(NodeId id, State state) const { return (parts_.holding(id, state) & off_) != 0; }
  void infect(NodeId id, State state) {
    if (!cured(id, state) && process_.is_susceptible(id)) process_.put(id, state);
  }

  // The state in which to infect: of a strain that stays, or else of one that is not switched off.
  State lasting_seed(PartSet present) const {
    for (const PartSet allowed : {on_, present & ~off_, ~off_}) {
      const PartSet strains = allowed & parts_.strains();
      if (strains != 0) return parts_.seed(__builtin_ctzll(strains));
    }
    // The only strain is off, and leaves the infected states that are no part of it.
    const Model& model = engine_.model;
    for (State state = 0; parts_.strains() != 0 && state < model.states(); ++state) {
      if (model.infected[state] && parts_.strains_of(state) == 0) return state;
    }
    return model.seeds[0];
  }

  Configuration without_changed_nodes(const Configuration& old) const {
    Configuration kept;
    for (std::size_t i = 0; i < old.nodes.size(); ++i) {
      const bool spent = i >= old.infected || parts_.holding(old.nodes[i], old.state(i)) == 0;
      if (spent ? (parts_.with_node(old.nodes[i]) & on_) != 0 : cured(old.nodes[i], old.state(i)))
        continue;
      kept.nodes.push_back(old.nodes[i]);
      kept.states.push_back(old.state(i));
      kept.infected += i < old.infected;
    }
    return kept;
  }

  void spread_strains() {
    std::vector<State> seeds;
    for_each_part(on_ & parts_.strains(), [&](std::size_t p) { seeds.push_back(parts_.seed(p)); });
    process_.restore({});
    for (std::uint64_t rank = 0; rank < candidates() && rank < kMostSpread; ++rank) {
      infect(candidate(rank), seeds[rank % seeds.size()]);
    }
  }

  // If no one is left infected, the activity goes on at the node of largest degree that may be.
  void keep_alive(State seed) {
    for (std::uint64_t rank = 0; process_.infected() == 0; ++rank) {
      const NodeId id = candidate(rank);
      if (!cured(id, seed) || rank + 1 == candidates() || cured(kNobody, seed))
        process_.put(id, seed);
    }
  }

  std::uint64_t candidates() const {
    return experiment_.reachable.empty() ? engine_.size() : experiment_.reachable.size();
  }
  NodeId candidate(std::uint64_t rank) const {
    return experiment_.reachable.empty() ? engine_.id_of_rank(rank) : experiment_.reachable[rank];
  }

  static constexpr std::uint64_t kMostSpread = History::kLargest;
  static constexpr double kFewestForced = 32, kForcedMarks = 4;

  const Experiment& experiment_;
  const Engine& engine_;
  const Parts& parts_;
  Process& process_;
  PartSet on_, off_;
};

}  // namespace metastable
