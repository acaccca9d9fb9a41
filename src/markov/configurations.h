// The full generator of an epidemic on a small network, applied without being stored.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "markov/cell_epidemic.h"

namespace metastable::markov {

using NodeMask = std::uint32_t;  // bit i stands for node i

inline int count_nodes(NodeMask nodes) { return __builtin_popcount(nodes); }

template <class Visit>
void for_each_node(NodeMask nodes, const Visit& visit) {
  for (; nodes != 0; nodes &= nodes - 1) visit(__builtin_ctz(nodes));
}

// The number of a configuration, in which each node's stage is one digit.
using Code = std::uint32_t;

// One node's change of stage.
struct Move {
  double near_rate;       // its rate, but for what the other half of the nodes induces
  std::int32_t step;      // what it adds to the code
  std::uint16_t channel;  // where the other half lists what it induces; 0 if it cannot be induced
  std::uint8_t node;
  bool infects;
};

// The nodes are cut into two halves, and all that depends on the stages of one half is tabulated.
// The tables stay in the cache, and any rate is the sum of two of their entries. Each cell of the
// epidemic must be one node.
class Configurations {
 public:
  explicit Configurations(const CellEpidemic& epidemic) : nodes_(epidemic.cells()) {
    for (int i = 0; i < nodes_; ++i) stride_.push_back(stride_[i] * epidemic.stages());
    halves_ = {list_stages(epidemic, 0, nodes_ / 2), list_stages(epidemic, nodes_ / 2, nodes_)};
    const std::vector<StageChange> changes = list_changes(epidemic);
    list_moves(epidemic, changes, halves_[0], halves_[1]);
    list_moves(epidemic, changes, halves_[1], halves_[0]);
  }

  int nodes() const { return nodes_; }
  Code size() const { return stride_.back(); }
  Code stride(int node) const { return stride_[node]; }

  int infected(Code code) const {
    return halves_[0].infected[code % halves_[0].size] +
           halves_[1].infected[code / halves_[0].size];
  }

  State stage(Code code, int node) const {
    const bool low = node < halves_[0].last;
    return halves_[low ? 0 : 1].stage(low ? code % halves_[0].size : code / halves_[0].size, node);
  }

  // Calls visit(node, stage).
  template <class Visit>
  void for_each_stage(Code code, const Visit& visit) const {
    halves_[0].for_each_stage(code % halves_[0].size, visit);
    halves_[1].for_each_stage(code / halves_[0].size, visit);
  }

  // These two call visit(other code, rate, move). A rate may be zero.
  template <class Visit>
  void for_each_target(Code code, const Visit& visit) const {
    for_each_move(&Half::leaving, code, visit);
  }
  template <class Visit>
  void for_each_source(Code code, const Visit& visit) const {
    for_each_move(&Half::arriving, code, visit);
  }

  // The rate at which a configuration loses its last infection.
  double absorption(Code code) const {
    double sum = 0;
    if (infected(code) != 1) return sum;
    for_each_target(code, [&](Code target, double rate, const Move&) {
      if (infected(target) == 0) sum += rate;
    });
    return sum;
  }

  // Calls visit(node, stage, weight) so that the weights of a node and stage sum to those of the
  // configurations that have it. `weight(code)` is called once for each.
  template <class Weight, class Visit>
  void marginals(const Weight& weight, const Visit& visit) const {
    std::array sums{std::vector<double>(halves_[0].size), std::vector<double>(halves_[1].size)};
    for (Code high = 0, code = 0; high < halves_[1].size; ++high) {
      double row = 0;
      for (Code low = 0; low < halves_[0].size; ++low, ++code) {
        const double w = weight(code);
        sums[0][low] += w;
        row += w;
      }
      sums[1][high] = row;
    }
    for (std::size_t h = 0; h < 2; ++h) {
      for (Code part = 0; part < halves_[h].size; ++part) {
        halves_[h].for_each_stage(part, [&](int i, State s) { visit(i, s, sums[h][part]); });
      }
    }
  }

  // The probability of each configuration at the start.
  std::vector<double> start_law(const CellStart& start) const {
    std::vector<double> law(size());
    std::vector<int> pool = start.pool;
    const auto place = [&](const auto& next, int node, Code code, double p, int left) -> void {
      if (node == nodes_) {
        law[code] = p;
        return;
      }
      const std::vector<int>& placed = start.placed[node];
      const bool drawn = std::count(placed.begin(), placed.end(), 1) == 0;
      for (Code stage = 0; stage < pool.size(); ++stage) {
        const Code with = code + stage * stride_[node];
        if (placed[stage] == 1) next(next, node + 1, with, p, left);
        if (!drawn || pool[stage] == 0) continue;
        const double chance = static_cast<double>(pool[stage]--) / left;
        next(next, node + 1, with, p * chance, left - 1);
        ++pool[stage];
      }
    };
    place(place, 0, 0, 1, std::accumulate(pool.begin(), pool.end(), 0));
    return law;
  }

 private:
  // All the model's transitions between two stages.
  struct StageChange {
    State from, to;
    std::vector<double> alone;    // by node
    std::vector<double> induced;  // by the neighbour's stage; empty if none induces it
  };

  struct Moves {
    std::vector<Move> all;
    std::vector<std::size_t> first{0};  // by part
  };

  // The nodes first, ..., last - 1. A part is the number that their digits make.
  struct Half {
    int first = 0, last = 0;
    Code size = 1;
    std::vector<State> stages;           // by part and node
    std::vector<std::uint8_t> infected;  // by part
    Moves leaving, arriving;
    std::size_t channels = 1;
    std::vector<double> induces;  // by part and channel: rates of the other half's moves

    State stage(Code part, int node) const { return stages[part * (last - first) + node - first]; }

    template <class Visit>
    void for_each_stage(Code part, const Visit& visit) const {
      for (int node = first; node < last; ++node) visit(node, stage(part, node));
    }
  };

  template <class Visit>
  void for_each_move(Moves Half::*list, Code code, const Visit& visit) const {
    const auto of_half = [&](const Moves& moves, Code part, const Half& other, Code other_part) {
      const double* far_rate = &other.induces[other_part * other.channels];
      const Move* end = moves.all.data() + moves.first[part + 1];
      for (const Move* move = moves.all.data() + moves.first[part]; move != end; ++move) {
        visit(code + move->step, move->near_rate + far_rate[move->channel], *move);
      }
    };
    const Code low = code % halves_[0].size, high = code / halves_[0].size;
    of_half(halves_[0].*list, low, halves_[1], high);
    of_half(halves_[1].*list, high, halves_[0], low);
  }

  Half list_stages(const CellEpidemic& epidemic, int first, int last) const {
    Half half;
    half.first = first;
    half.last = last;
    half.size = stride_[last] / stride_[first];
    half.infected.resize(half.size);
    for (Code part = 0; part < half.size; ++part) {
      for (int node = first; node < last; ++node) {
        half.stages.push_back(part * stride_[first] / stride_[node] % epidemic.stages());
        half.infected[part] += epidemic.model.infected[half.stages.back()];
      }
    }
    return half;
  }

  std::vector<StageChange> list_changes(const CellEpidemic& epidemic) const {
    std::vector<StageChange> changes;
    std::map<std::pair<State, State>, std::size_t> place;
    for (const Transition& t : epidemic.model.transitions) {
      const auto [at, added] = place.try_emplace({t.from, t.to}, changes.size());
      if (added) changes.push_back({t.from, t.to, std::vector<double>(nodes_), {}});
      StageChange& change = changes[at->second];
      if (t.induced()) {
        change.induced.resize(epidemic.stages());
        change.induced[t.by] += t.rate;
      } else {
        for (int node = 0; node < nodes_; ++node) change.alone[node] += t.rate_at(node);
      }
    }
    return changes;
  }

  // Lists the moves of `half`, and what `other` adds to their rates.
  void list_moves(const CellEpidemic& epidemic, const std::vector<StageChange>& changes, Half& half,
                  Half& other) const {
    const auto induced = [&](const Half& by, Code part, int node, const StageChange& change) {
      double sum = 0;
      if (change.induced.empty()) return sum;
      by.for_each_stage(part, [&](int neighbour, State stage) {
        if (neighbour != node) sum += epidemic.contact(neighbour, node) * change.induced[stage];
      });
      return sum;
    };
    std::vector<std::pair<const StageChange*, Move>> kinds;
    for (int node = half.first; node < half.last; ++node) {
      for (const StageChange& change : changes) {
        const auto step = (change.to - change.from) * static_cast<std::int32_t>(stride_[node]);
        const auto channel =
            static_cast<std::uint16_t>(change.induced.empty() ? 0 : other.channels++);
        const bool infects =
            epidemic.model.infected[change.to] && !epidemic.model.infected[change.from];
        kinds.push_back(
            {&change,
             {change.alone[node], step, channel, static_cast<std::uint8_t>(node), infects}});
      }
    }
    other.induces.resize(other.size * other.channels);
    for (Code part = 0; part < other.size; ++part) {
      for (const auto& [change, move] : kinds) {
        other.induces[part * other.channels + move.channel] =
            induced(other, part, move.node, *change);
      }
    }
    for (Code part = 0; part < half.size; ++part) {
      for (auto [change, move] : kinds) {
        const State stage = half.stage(part, move.node);
        if (stage != change->from && stage != change->to) continue;
        move.near_rate += induced(half, part, move.node, *change);
        if (stage == change->to) move.step = -move.step;
        (stage == change->to ? half.arriving : half.leaving).all.push_back(move);
      }
      half.leaving.first.push_back(half.leaving.all.size());
      half.arriving.first.push_back(half.arriving.all.size());
    }
  }

  int nodes_;
  std::vector<Code> stride_{1};
  std::array<Half, 2> halves_;
};

}  // namespace metastable::markov
