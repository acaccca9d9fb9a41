// An epidemic on a temporal network. Rates change with time there, so no class of rates holds.
// Instead each node knows the times of its next spontaneous turn and its next attempt, and a heap
// gives the earliest. What comes of a turn is the model's `Kinetics`, as on a static network.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/process.h"
#include "engine/rates.h"
#include "engine/turn_heap.h"
#include "network/substrate_temporal.h"
#include "support/exponential.h"

namespace metastable {

class TemporalLoop final : public Process {
 public:
  TemporalLoop(const TemporalSubstrate& substrate, const Rates& rates)
      : substrate_(substrate),
        kinetics_(*rates.kinetics),
        field_rate_(rates.field),
        nodes_(substrate.id_count()),
        heap_(substrate.id_count()) {
    for (State state = 0; state < kinetics_.field; ++state) {
      drive_[state] = rates.lambda * kinetics_.row[state].drive;
    }
    restore({});
  }

  std::size_t count(State state) const override { return count_[state]; }
  bool is_susceptible(NodeId node) const override { return nodes_[node].state == kSusceptible; }

  void put(NodeId node, State state) override {
    const auto id = static_cast<Id>(node);
    if (is_infected(nodes_[id].state)) return;
    change(id, state);
    unplanned_.push_back(id);
  }

  void restore(const Configuration& configuration) override {
    while (!members_.empty()) change(members_.back(), kSusceptible);
    heap_.clear();
    unplanned_.clear();
    for (std::size_t i = 0; i < configuration.nodes.size(); ++i) {
      put(configuration.nodes[i], configuration.state(i));
    }
    for (std::uint64_t rank = 0; kinetics_.lists_all && rank < substrate_.size(); ++rank) {
      const Id id = substrate_.id_of_rank(rank);
      if (is_susceptible(id)) unplanned_.push_back(id);
    }
    if (field_rate_ > 0) unplanned_.push_back(kField);
  }

  void save(Configuration& configuration) const override {
    configuration.nodes.resize(members_.size());
    configuration.states.resize(has_two_states() ? 0 : members_.size());
    configuration.infected = infected_;
    std::size_t next_infected = 0, next_other = infected_;
    for (const Id id : members_) {
      const std::size_t i = is_infected(nodes_[id].state) ? next_infected++ : next_other++;
      configuration.nodes[i] = id;
      if (!has_two_states()) configuration.states[i] = nodes_[id].state;
    }
  }

  double next_turn(double now, bool /*sampled*/) override {
    Burst stream(random);
    for (const Id id : unplanned_) plan(id, now, stream);
    unplanned_.clear();
    return std::max(now, heap_.earliest_time());
  }

  void advance(TurnLog& turn_log, double deadline) override {
    if (!unplanned_.empty()) plan_with_turn_at(turn_log.clock);
    Burst stream(random);
    turn_log.n_flips = 0;
    turn_log.extinct = false;
    for (std::size_t left = turn_log.batch; left > 0; --left) {
      take_turn(turn_log, stream);
      ++turn_log.turns;
      if (turn_log.extinct) return;
      const double wait = std::max(0.0, heap_.earliest_time() - turn_log.clock);
      turn_log.time_at[infected_ - turn_log.lowest] += wait;
      for (State s = 1; turn_log.time_in != nullptr && s < kinetics_.field; ++s) {
        turn_log.time_in[s] += static_cast<double>(count_[s]) * wait;
      }
      turn_log.clock = std::max(turn_log.clock, heap_.earliest_time());
      if (turn_log.clock > deadline || heap_.empty()) return;
    }
  }

 private:
  using Id = TemporalSubstrate::Id;
  static constexpr Id kField = kUnknown;  // takes the turns of the spontaneous field

  struct NodeState {
    double own = HUGE_VAL, attempt = HUGE_VAL;  // the times of its next turns
    TemporalSubstrate::Cursor cursor{};         // at that attempt
    std::uint32_t place = 0;                    // among the members
    State state = kSusceptible;
  };

  bool is_infected(State state) const { return kinetics_.infected[state] != 0; }
  bool has_two_states() const { return kinetics_.field == 2; }

  double own_rate(Id id) const {
    if (id == kField) return field_rate_;
    const Kinetics::Row& row = kinetics_.row[nodes_[id].state];
    return row.own_by_node.empty() ? row.own : row.own_by_node.top(row.own_by_node.by_id()[id]);
  }

  void change(Id id, State to) {
    NodeState& node = nodes_[id];
    if (node.state == kSusceptible && to != kSusceptible) {
      node.place = members_.size();
      members_.push_back(id);
    } else if (node.state != kSusceptible && to == kSusceptible) {
      nodes_[members_.back()].place = node.place;
      members_[node.place] = members_.back();
      members_.pop_back();
    }
    infected_ += static_cast<int>(is_infected(to)) - static_cast<int>(is_infected(node.state));
    --count_[node.state];
    ++count_[to];
    node.state = to;
  }

  void plan(Id id, double now, Burst& stream) {
    NodeState& node = nodes_[id];
    const double rate = own_rate(id);
    node.own = rate > 0 ? now + exponential_.draw(stream) / rate : HUGE_VAL;
    node.attempt = HUGE_VAL;
    if (drive_[node.state] == 0) return schedule(id);
    node.cursor = substrate_.locate(id, now + origin);
    plan_attempt(id, stream);
  }

  void plan_attempt(Id id, Burst& stream) {
    NodeState& node = nodes_[id];
    const double exposure = exponential_.draw(stream) / drive_[node.state];
    node.attempt = substrate_.move_on(id, node.cursor, exposure) - origin;
    schedule(id);
  }

  void schedule(Id id) { heap_.set(id, std::min(nodes_[id].own, nodes_[id].attempt)); }

  // For a restored configuration whose next turn is known to fall at `time`. Given that, it is each
  // node's in proportion to the rates of that moment.
  void plan_with_turn_at(double time) {
    Id chosen = kNobody;
    bool attempts = false;
    double total = 0;
    const auto offer = [&](Id id, double rate, bool is_attempt) {
      if (rate == 0 || random.uniform() * (total += rate) > rate) return;
      chosen = id;
      attempts = is_attempt;
    };
    for (const Id id : unplanned_) {
      const double strength = substrate_.rate_at(id, substrate_.locate(id, time + origin));
      offer(id, own_rate(id), false);
      offer(id, drive_[nodes_[id].state] * strength, true);
    }
    next_turn(time, true);
    if (chosen == kNobody) return;
    NodeState& node = nodes_[chosen];
    (attempts ? node.attempt : node.own) = time;
    if (attempts) node.cursor = substrate_.locate(chosen, time + origin);
    schedule(chosen);
  }

  void take_turn(TurnLog& turn_log, Burst& stream) {
    if (heap_.empty()) return;
    const Id id = heap_.earliest();
    const NodeState& node = nodes_[id];
    const State state = node.state;
    if (id == kField) {
      plan(id, turn_log.clock, stream);
      attempt(kinetics_.field, substrate_.id_of(random.below(substrate_.size())), turn_log, stream);
    } else if (node.own <= node.attempt) {
      const auto place = [&] { return substrate_.place_of(id); };
      enter(id, kinetics_.after_own(state, id, place, stream), turn_log, stream);
    } else {
      const Id target = substrate_.target(id, node.cursor.spell, random.uniform());
      plan_attempt(id, stream);
      attempt(state, target, turn_log, stream);
    }
  }

  void attempt(State by, Id target, TurnLog& turn_log, Burst& stream) {
    const State to = kinetics_.after_attempt(by, nodes_[target].state, stream);
    if (to != nodes_[target].state) enter(target, to, turn_log, stream);
  }

  void enter(Id id, State to, TurnLog& turn_log, Burst& stream) {
    const State from = nodes_[id].state;
    change(id, to);
    plan(id, turn_log.clock, stream);
    if (is_infected(to) == is_infected(from)) return;
    turn_log.infections += is_infected(to);
    if (turn_log.keep_flips) {
      turn_log.flips[turn_log.n_flips++] = {id, turn_log.clock, is_infected(to)};
    }
    if (infected_ > 0) return;
    turn_log.extinct = true;
    turn_log.last_recovered = id;
    turn_log.last_state = from;
  }

  const TemporalSubstrate& substrate_;
  const Kinetics& kinetics_;
  const Ziggurat& exponential_ = Ziggurat::shared();
  double field_rate_;
  std::array<double, Model::kMostStates> drive_{};       // by state, at this lambda
  std::array<std::size_t, Model::kMostStates> count_{};  // that of the susceptible means nothing
  LargeArray<NodeState> nodes_;                          // by id
  std::vector<Id> members_;                              // those that are not susceptible
  std::vector<Id> unplanned_;                            // were set from outside, at no known time
  TurnHeap heap_;
};

}  // namespace metastable
