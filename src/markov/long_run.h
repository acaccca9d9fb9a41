// Where a chain is in the long run, given that it goes on, however many classes it has.
#pragma once

#include <algorithm>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "markov/aggregation.h"
#include "markov/class_law.h"
#include "markov/classes.h"
#include "markov/clusters.h"
#include "markov/decay.h"
#include "markov/restarted_chain.h"
#include "support/threads.h"

namespace metastable::markov {

// Each class is left at its own rate, and the least of these is theta. Call a class lasting if it
// has that rate, and let a class's depth be the most lasting ones on a path that ends with it. The
// probability of being at depth k > 0 falls as t^(k - 1) exp(-theta t), so only the greatest depth
// is left. The leading terms are found class by class:
// * a lasting class has its slowest mode, weighted by what flows in from the depth before;
// * any other has the solution of x (A - theta) = what flows in from its own depth.
// If theta is 0, the lasting classes are the closed ones, and depth 0 holds the mean time spent in
// each configuration before one is entered.
class LongRun {
 public:
  enum class Goal {
    kCounts,   // the limit, but for which nodes hold it
    kNodes,    // the limit
    kOutbreak  // every depth, with theta taken as 0, so that there may be no lasting class
  };

  LongRun(const RestartedChain& chain, const std::vector<double>& start, Goal goal,
          const Poll& poll)
      : chain_(chain),
        start_(start),
        poll_(poll),
        tick_(poll),
        classes_(chain, start, poll),
        space_(chain.space().size()),
        lasting_(classes_.size()),
        has_mode_(classes_.size()),
        depth_(classes_.size()),
        mass_(chain.space().size()) {
    if (!find_closed() && goal != Goal::kOutbreak) find_slowest();
    find_depths();
    const std::vector<std::uint32_t> last = last_lasting();
    for (const std::uint32_t c : last) need_mode(c);
    // Without weights, nothing before the greatest depth is needed.
    const bool weighted =
        goal == Goal::kOutbreak || (last.size() > 1 && (goal == Goal::kNodes || !look_alike(last)));
    for (std::uint32_t c = 0; c < classes_.size(); ++c) {
      tick_();
      if (lasting_[c] && weighted) weigh_mode(c);
      if (!lasting_[c] && (weighted || depth_[c] == deepest_)) fill(c);
    }
  }

  bool converged() const { return converged_; }
  std::uint32_t deepest() const { return deepest_; }

  // Zero unless the configuration lies at this depth.
  Wide mass(Code code, std::uint32_t depth) const {
    const std::uint32_t c = classes_.of(code);
    return c != Classes::kNone && depth_[c] == depth ? mass_[code] : Wide(0);
  }

  // Whether the lasting classes that are left differ in the infected stages that they hold.
  bool strains_tie() const {
    const std::vector<std::uint32_t> last = last_lasting();
    if (last.size() < 2) return false;
    const auto first = infected_stages(last[0]);
    return std::any_of(last.begin(), last.end(),
                       [&](auto c) { return infected_stages(c) != first; });
  }

 private:
  std::vector<std::uint32_t> last_lasting() const {
    std::vector<std::uint32_t> found;
    for (std::uint32_t c = 0; c < classes_.size(); ++c) {
      if (lasting_[c] && depth_[c] == deepest_) found.push_back(c);
    }
    return found;
  }

  std::bitset<Model::kMostStates> infected_stages(std::uint32_t c) const {
    std::bitset<Model::kMostStates> held;
    for (const Code code : classes_.members(c)) {
      chain_.space().for_each_stage(
          code, [&](int, State s) { held[s] = chain_.epidemic().model.infected[s]; });
    }
    return held;
  }

  // All that a mode adds to a law but its nodes: for each number infected the mean number in each
  // stage, and then the flux of absorption.
  std::vector<Wide> counts_of_mode(std::uint32_t c) const {
    const Configurations& space = chain_.space();
    const std::size_t stages = chain_.epidemic().stages();
    std::vector<Wide> counts((space.nodes() + 1) * stages + 1);
    for (const Code code : classes_.members(c)) {
      Wide* row = &counts[space.infected(code) * stages];
      space.for_each_stage(code, [&](int, State stage) { row[stage] += mass_[code]; });
      counts.back() += mass_[code] * space.absorption(code);
    }
    return counts;
  }

  // Whether these are all the classes at their depth, and any mix of them has the same counts.
  bool look_alike(const std::vector<std::uint32_t>& last) const {
    if (static_cast<std::size_t>(std::count(depth_.begin(), depth_.end(), deepest_)) > last.size())
      return false;
    const std::vector<Wide> first = counts_of_mode(last[0]);
    const auto close = [](Wide a, Wide b) {
      return !(std::min(a, b) * (1 + 1e-10) < std::max(a, b));
    };
    return std::all_of(last.begin() + 1, last.end(), [&](std::uint32_t c) {
      return std::equal(first.begin(), first.end(), counts_of_mode(c).begin(), close);
    });
  }

  double total_rate(Code code) const {
    double sum = 0;
    chain_.for_each_target(code, [&](Code, double rate, const Move&) { sum += rate; });
    return sum;
  }

  ClassLaw solve(const ClassRates& rates, const ClassProblem& problem) {
    ClassLaw law = solve_class(chain_, rates, problem, space_, poll_);
    converged_ = converged_ && law.converged;
    return law;
  }

  void store(const Classes::Members& members, const std::vector<Wide>& mass) {
    for (std::size_t i = 0; i < members.size(); ++i) mass_[members[i]] = mass[i];
  }

  // Stores the slowest mode.
  Decay find_mode(std::uint32_t c, const ClassRates& rates) {
    const ClassLaw law = solve(rates, {});
    store(rates.members, law.mass);
    has_mode_[c] = true;
    return law.decay;
  }

  void need_mode(std::uint32_t c) {
    tick_();
    if (classes_.members(c).size() == 1) {
      mass_[classes_.members(c)[0]] = 1;
    } else if (!has_mode_[c]) {
      find_mode(c, ClassRates(chain_, classes_, c));
    }
  }

  // A class decays at a mean of its members' leaks. The least of them is returned if they are all
  // equal, or if even that is above `bound`.
  Decay find_decay(std::uint32_t c, const Decay* bound) {
    tick_();
    if (classes_.members(c).size() == 1) {
      const double rate = total_rate(classes_.members(c)[0]);
      return {rate, rate};
    }
    const ClassRates rates(chain_, classes_, c);
    const auto [least, most] = std::minmax_element(rates.leak.begin(), rates.leak.end());
    const Decay slowest{*least, *least};
    if (*least == *most || (bound != nullptr && compare(slowest, *bound) > 0)) return slowest;
    return find_mode(c, rates);
  }

  bool find_closed() {
    bool found = false;
    for (std::uint32_t c = 0; c < classes_.size(); ++c) {
      if (classes_.exits(c) == 0) lasting_[c] = found = true;
    }
    return found;
  }

  // A class that two components can leave decays at the sum of their rates. It leads to one that
  // has only one of those rates, so it need not be solved.
  void find_slowest() {
    const std::vector<NodeMask> component = find_components(chain_.epidemic());
    std::vector<std::pair<std::uint32_t, Decay>> contenders;
    for (std::uint32_t c = classes_.size(); c-- > 0;) {
      const NodeMask exits = classes_.exits(c);
      if ((exits & ~component[__builtin_ctz(exits)]) != 0) continue;
      const Decay decay = find_decay(c, contenders.empty() ? nullptr : &theta_);
      const int order = contenders.empty() ? -1 : compare(decay, theta_);
      if (order < 0) theta_ = decay;
      if (order <= 0) contenders.emplace_back(c, decay);
    }
    for (const auto& [c, decay] : contenders) lasting_[c] = compare(decay, theta_) == 0;
  }

  void find_depths() {
    for (std::uint32_t c = 0; c < classes_.size(); ++c) {
      if (lasting_[c]) deepest_ = std::max(deepest_, ++depth_[c]);
      if (depth_[c] == 0 || c + 1 == classes_.size()) continue;
      for (const Code code : classes_.members(c)) {
        tick_();
        chain_.for_each_target(code, [&](Code target, double rate, const Move&) {
          const std::uint32_t next = classes_.of(target);
          if (rate > 0 && next != Classes::kNone) depth_[next] = std::max(depth_[next], depth_[c]);
        });
      }
    }
  }

  // From the earlier classes at this depth. The start lies at depth 0.
  Wide inflow(Code code, std::uint32_t depth) const {
    Wide sum = depth == 0 ? start_[code] : 0;
    const std::uint32_t own = classes_.of(code);
    chain_.for_each_source(code, [&](Code source, double rate) {
      const std::uint32_t c = classes_.of(source);
      if (c < own && rate > 0 && depth_[c] == depth) sum += mass_[source] * rate;
    });
    return sum;
  }

  ClassProblem fed_problem(const Classes::Members& members, std::uint32_t depth) {
    ClassProblem problem;
    problem.shift = theta_;
    problem.inflow.reserve(members.size());
    for (const Code code : members) {
      tick_();
      problem.inflow.push_back(inflow(code, depth));
    }
    return problem;
  }

  void fill(std::uint32_t c) {
    const Classes::Members members = classes_.members(c);
    if (members.size() == 1) {
      const Wide rate = theta_.taken_from(total_rate(members[0]));
      converged_ = converged_ && positive(rate);
      mass_[members[0]] = inflow(members[0], depth_[c]) / rate;
    } else {
      store(members, solve(ClassRates(chain_, classes_, c), fed_problem(members, depth_[c])).mass);
    }
  }

  // The weight is (inflow . r) / (mode . r), for the right eigenvector r. That is constant on a
  // closed class. On any other, let member j drain at the rate d: then x (A - theta + drain) = b
  // gives b . r = d x[j] r[j], for any b.
  void weigh_mode(std::uint32_t c) {
    need_mode(c);
    const Classes::Members members = classes_.members(c);
    ClassProblem problem = fed_problem(members, depth_[c] - 1);
    Wide weight = sum_of(problem.inflow);
    if (members.size() > 1 && classes_.exits(c) != 0) {
      const ClassRates rates(chain_, classes_, c);
      std::vector<Wide> mode;
      for (const Code code : members) mode.push_back(mass_[code]);
      const std::size_t j = problem.drain =
          std::max_element(mode.begin(), mode.end()) - mode.begin();
      problem.drain_rate = theta_.taken_from(rates.leak[j]) + rates.inside[j];
      weight = solve(rates, problem).mass[j];
      problem.inflow = std::move(mode);
      weight = weight / solve(rates, problem).mass[j];
    }
    for (const Code code : members) mass_[code] = mass_[code] * weight;
  }

  const RestartedChain& chain_;
  const std::vector<double>& start_;
  const Poll& poll_;
  SparsePoll tick_;
  Classes classes_;
  SweepSpace space_;
  Decay theta_;
  std::vector<bool> lasting_, has_mode_;  // by class
  std::vector<std::uint32_t> depth_;      // by class
  std::uint32_t deepest_ = 0;
  std::vector<Wide> mass_;  // by configuration
  bool converged_ = true;
};

}  // namespace metastable::markov
