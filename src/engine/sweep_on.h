// The final size of one outbreak at many lambdas, for about the cost of the largest.
//
// Where a node is infected once at most, and neighbours do nothing else to it, the time of an
// attempt does not matter: only whether it is made. A node's course is drawn when it is infected,
// and fixes the mean number of its attempts for each unit of lambda. They are then a Poisson
// process in lambda, in place of time, and the outbreak at any lambda is made of those up to it.
//
// So the model may have no induced transition but the infection of susceptible nodes, with the same
// odds of its outcomes whoever infects. No node may leave that state on its own or come back to it,
// and none may stay infectious for ever.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "engine/kinetics.h"
#include "engine/node_sets.h"
#include "engine/sweep.h"
#include "support/exponential.h"

namespace metastable {

template <class Substrate>
class SweepOn final : public Sweep {
 public:
  // `lambdas` rise.
  SweepOn(const Substrate& substrate, const Kinetics& kinetics, std::vector<double> lambdas,
          std::size_t max_nodes)
      : substrate_(substrate),
        kinetics_(kinetics),
        lambdas_(std::move(lambdas)),
        max_nodes_(max_nodes),
        may_act_(kinetics.may_act()),
        taken_(substrate),
        due_(lambdas_.size() + 1) {
    for (State state = 0; state < kinetics.field; ++state) {
      if (kinetics.row[state].drive > 0) infectious_ = state;
    }
  }

  void clear() override {
    for (const Id node : order_) taken_.erase(node);
    order_.clear();
    for (std::size_t level = level_; level < due_.size(); ++level) due_[level].clear();
    level_ = size = events = 0;
  }

  bool is_susceptible(NodeId node) const override {
    return !taken_.contains(static_cast<Id>(node));
  }

  void put(NodeId node, State state) override {
    Burst stream(random);
    make_room();
    take(static_cast<Id>(node));
    batch_[0] = course(static_cast<Id>(node), state, stream);
    schedule(1, stream);
  }

  // Each step is taken for a whole batch before the next, so that the processor can overlap them.
  [[gnu::flatten]] void rise(double max_events, const StopFlag& stop) override {
    std::vector<Source>& due = due_[level_];
    while (!due.empty()) {
      if (stop || static_cast<double>(events) > max_events) return;
      Burst stream(random);
      make_room();
      const std::size_t sources = std::min(kBatch, due.size());
      std::copy(due.end() - sources, due.end(), batch_.begin());
      due.resize(due.size() - sources);
      const std::size_t victims = attempt(sources, stream);
      for (std::size_t i = 0; i < victims; ++i) {
        const State state = kinetics_.after_attempt(infectious_, kSusceptible, stream);
        batch_[sources + i] = course(targets_[i], state, stream);
      }
      schedule(sources + victims, stream);
    }
    if (due.capacity() > kKeptSources) due.shrink_to_fit();
    ++level_;
  }

 private:
  using Id = typename Substrate::Id;
  static constexpr std::size_t kBatch = 64, kKeptSources = 1 << 14;
  static constexpr double kRepeats = 1.5;  // attempts a link, from which on links are cheaper
  static constexpr double kEndless = std::numeric_limits<double>::infinity();

  // An infected node, the lambda of its latest attempt, and the mean step in lambda between them.
  // One that is filed with an endless step is instead the victim of a single attempt.
  struct Source {
    Id node;
    double last, step;
  };

  const NodeGroup& group_of(Id node) const {
    return substrate_.groups()[substrate_.group_of(node)];
  }

  // One attempt by each of the batch's first `sources`. Returns the number of victims, and leaves
  // them in `targets_`.
  std::size_t attempt(std::size_t sources, Burst& stream) {
    for (std::size_t i = 0; i < sources; ++i) {
      const NodeGroup& group = group_of(batch_[i].node);
      const auto link = substrate_.aim(batch_[i].node, group.base, group.degree, stream.bits());
      links_[i] = batch_[i].step == kEndless ? 0 : link;
      substrate_.prefetch(links_[i]);
    }
    for (std::size_t i = 0; i < sources; ++i) {
      const Id aimed_at = substrate_.follow(batch_[i].node, links_[i]);
      targets_[i] = batch_[i].step == kEndless ? batch_[i].node : aimed_at;
    }
    std::uint64_t open = 0;
    for (std::size_t i = 0; i < sources; ++i) {
      open |= static_cast<std::uint64_t>(!taken_.contains(targets_[i])) << i;
    }
    std::size_t victims = 0;
    for (; open != 0; open &= open - 1) {
      const Id target = targets_[__builtin_ctzll(open)];
      if (taken_.contains(target)) continue;
      take(target);
      targets_[victims++] = target;
    }
    events += sources;
    return victims;
  }

  void take(Id node) {
    taken_.insert(node);
    order_.push_back(node);
  }

  // Draws the course of a node that enters `state`. One that makes no attempts has an endless step.
  Source course(Id node, State state, Burst& stream) {
    size += kinetics_.infected[state];
    ++events;
    double total = 0;
    while (may_act_[state] != 0) {
      const double drive = kinetics_.row[state].drive;
      const double rate = kinetics_.leave(
          state, [&] { return substrate_.place_of(node); }, stream);
      if (drive > 0) total += drive / rate * exponential_.draw(stream);
    }
    const NodeGroup& group = group_of(node);
    const double attempts = total * group.attempts;
    if constexpr (Substrate::kListed) {
      if (attempts * lambdas_.back() > kRepeats * group.degree) {
        try_each_link(node, attempts, stream);
        return {node, 0, kEndless};
      }
    }
    return {node, 0, 1 / attempts};
  }

  // Only the first attempt along a link matters. So a node that would repeat its attempts has just
  // those drawn, and costs no more however large lambda or its weights are.
  [[gnu::noinline]] void try_each_link(Id node, double attempts, Burst& stream) {
    const NodeGroup& group = group_of(node);
    substrate_.each_link(node, group.base, group.degree, [&](Id target, double share) {
      if (taken_.contains(target)) return;
      const double lambda = exponential_.draw(stream) / (attempts * share);
      const auto level = std::upper_bound(lambdas_.begin() + level_, lambdas_.end(), lambda);
      if (level != lambdas_.end()) due_[level - lambdas_.begin()].push_back({target, 0, kEndless});
    });
    events += group.degree;
  }

  // Draws the next attempt of each of the batch's first `sources`, and files it under the first
  // lambda that has it, from the present one on. Past the last lies a list that is thrown away,
  // which spares a branch that no processor could predict.
  void schedule(std::size_t sources, Burst& stream) {
    for (std::size_t i = 0; i < sources; ++i) {
      batch_[i].last += batch_[i].step * exponential_.draw(stream);
      levels_[i] = level_;
    }
    for (std::size_t left = due_.size() - level_; left > 1; left -= left / 2) {
      const double* const middle = lambdas_.data() + left / 2 - 1;
      for (std::size_t i = 0; i < sources; ++i) {
        // Written so that an endless step times a draw of zero lies past the last too.
        levels_[i] += -static_cast<std::size_t>(!(batch_[i].last < middle[levels_[i]])) & left / 2;
      }
    }
    for (std::size_t i = 0; i < sources; ++i) due_[levels_[i]].push_back(batch_[i]);
    due_.back().clear();
  }

  void make_room() {
    require_outbreak_fits(order_.size(), max_nodes_);
    taken_.reserve(order_.size() + kBatch);
  }

  const Substrate& substrate_;
  const Kinetics& kinetics_;
  const Ziggurat& exponential_ = Ziggurat::shared();
  std::vector<double> lambdas_;
  std::size_t max_nodes_;
  std::size_t level_ = 0;              // the index of the present lambda
  std::vector<std::uint8_t> may_act_;  // by state
  State infectious_ = 0;
  NodeSetFor<Substrate> taken_;           // the nodes that are not susceptible,
  std::vector<Id> order_;                 // and a list of them
  std::vector<std::vector<Source>> due_;  // by level
  // The sources whose turn it is, and then their victims.
  std::array<Source, 2 * kBatch> batch_{};
  std::array<std::size_t, 2 * kBatch> levels_{};
  std::array<typename Substrate::Link, kBatch> links_{};
  std::array<Id, kBatch> targets_{};
};

}  // namespace metastable
