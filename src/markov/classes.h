// The communicating classes of a chain: sets of configurations that all lead to each other.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "markov/configurations.h"
#include "markov/restarted_chain.h"
#include "support/threads.h"

namespace metastable::markov {

// Polls once in many calls, for loops over configurations.
class SparsePoll {
 public:
  explicit SparsePoll(const Poll& poll) : poll_(poll) {}
  void operator()() {
    if (++calls_ % 65536 == 0) poll_();
  }

 private:
  const Poll& poll_;
  std::uint32_t calls_ = 0;
};

// Those within reach of a start, numbered so that no move leads to an earlier one.
class Classes {
 public:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Members {
    const Code *first, *last;
    const Code* begin() const { return first; }
    const Code* end() const { return last; }
    std::size_t size() const { return last - first; }
    Code operator[](std::size_t i) const { return first[i]; }
  };

  Classes(const RestartedChain& chain, const std::vector<double>& start, const Poll& poll)
      : of_(start.size(), kNone) {
    search(chain, start, poll);
    std::reverse(exits_.begin(), exits_.end());
    first_.resize(exits_.size() + 1);
    for (std::uint32_t& c : of_) {
      if (c == kNone) continue;
      c = size() - 1 - c;
      ++first_[c];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    members_.resize(first_.back());
    for (Code code = chain.space().size(); code-- > 0;) {
      if (of_[code] != kNone) members_[--first_[of_[code]]] = code;
    }
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(exits_.size()); }
  std::uint32_t of(Code code) const { return of_[code]; }
  Members members(std::uint32_t c) const {
    return {members_.data() + first_[c], members_.data() + first_[c + 1]};
  }

  // The nodes whose moves can leave a class. It is closed if there are none.
  NodeMask exits(std::uint32_t c) const { return exits_[c]; }

 private:
  // Tarjan's search, which finds the last class first. It scans a configuration's moves again after
  // each descent, which is twice on average.
  void search(const RestartedChain& chain, const std::vector<double>& start, const Poll& poll) {
    std::vector<std::uint32_t> low(start.size());  // 0 until it is seen
    std::vector<NodeMask> exits(start.size());
    std::vector<Code> open;
    std::vector<std::pair<Code, std::uint32_t>> path;
    std::uint32_t seen = 0;
    const auto descend = [&](Code code) {
      path.emplace_back(code, low[code] = ++seen);
      open.push_back(code);
    };
    SparsePoll tick(poll);
    for (Code root = 0; root < start.size(); ++root) {
      if (start[root] > 0 && low[root] == 0 && chain.holds(root)) descend(root);
      while (!path.empty()) {
        tick();
        const Code code = path.back().first;
        Code next = kNone;
        std::uint32_t least = low[code];
        chain.for_each_target(code, [&](Code target, double rate, const Move& move) {
          if (rate == 0 || next != kNone) return;
          if (low[target] == 0 && chain.holds(target)) {
            next = target;
          } else if (low[target] == 0 || low[target] == kNone) {
            exits[code] |= 1U << move.node;
          } else {
            least = std::min(least, low[target]);
          }
        });
        low[code] = least;
        if (next != kNone) {
          descend(next);
          continue;
        }
        const bool first_of_class = least == path.back().second;
        path.pop_back();
        if (!first_of_class) continue;
        exits_.push_back(0);
        for (; of_[code] == kNone; open.pop_back()) {
          of_[open.back()] = size() - 1;
          low[open.back()] = kNone;
          exits_.back() |= exits[open.back()];
        }
      }
    }
  }

  std::vector<std::uint32_t> of_, first_;
  std::vector<Code> members_;
  std::vector<NodeMask> exits_;
};

// The rates at which the members of one class are left.
struct ClassRates {
  Classes::Members members;
  std::vector<double> inside, leak;  // by member: for another member, and for anything else
  NodeMask moving = 0;               // the nodes whose stages differ between members
  bool induced_leak = false;

  ClassRates(const RestartedChain& chain, const Classes& classes, std::uint32_t c)
      : members(classes.members(c)), inside(members.size()), leak(members.size()) {
    for (std::size_t i = 0; i < members.size(); ++i) {
      double staying = 0;
      chain.for_each_target(members[i], [&](Code target, double rate, const Move& move) {
        if (rate == 0) return;
        if (classes.of(target) == c) {
          staying += rate;
          moving |= 1U << move.node;
        } else {
          leak[i] += rate;
          induced_leak = induced_leak || move.channel != 0;
        }
      });
      inside[i] = staying;
    }
  }

  std::size_t size() const { return members.size(); }
  double total(std::size_t i) const { return inside[i] + leak[i]; }

  // The member that is left most slowly.
  std::size_t slowest() const {
    std::size_t found = 0;
    for (std::size_t i = 1; i < size(); ++i) {
      if (total(i) < total(found)) found = i;
    }
    return found;
  }
};

}  // namespace metastable::markov
