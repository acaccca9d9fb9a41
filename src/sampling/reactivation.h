// What a quasistationary method does when the last infected node recovers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <utility>

#include "engine/process.h"

namespace metastable {

enum class Method { kSqs, kRat, kRbc, kHub, kSelf };

inline bool needs_history(Method method) {
  return method == Method::kSqs || method == Method::kRat;
}

// The latest configurations, saved at equal steps of time. The oldest always goes first, so the
// start is forgotten outright; random replacement would keep a little of it for ever.
class History {
 public:
  // A larger outbreak is far from extinction, and copies of it would only fill the memory.
  static constexpr std::size_t kLargest = std::size_t{1} << 17;

  bool empty() const { return saved_.empty(); }

  void save(const Process& process, std::size_t capacity, bool with_immune) {
    if (process.infected() > kLargest) return;
    Configuration latest;
    while (saved_.size() >= capacity) {
      latest = std::move(saved_.front());
      saved_.pop_front();
      infected_ -= latest.infected;
    }
    process.save(latest);
    if (!with_immune) latest.nodes.resize(latest.infected);
    if (latest.nodes.capacity() > 2 * latest.nodes.size() + 16) latest.nodes.shrink_to_fit();
    infected_ += latest.infected;
    saved_.push_back(std::move(latest));
    largest_ = std::max(largest_, saved_.back().infected);
    if (++saves_ >= saved_.size()) recount();
  }

  const Configuration& draw_configuration(Random& random) const {
    return saved_[random.below(saved_.size())];
  }

  // Every infected node of every configuration is equally likely, so a node is drawn in
  // proportion to the time for which it was active.
  NodeId draw_node(Random& random) const {
    while (true) {
      const Configuration& configuration = draw_configuration(random);
      const std::size_t index = random.below(largest_);
      if (index < configuration.infected) return configuration.nodes[index];
    }
  }

  double mean_infected() const {
    return static_cast<double>(infected_) / static_cast<double>(saved_.size());
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(saved_, infected_, largest_, saves_);
    std::size_t sum = 0;
    for (const Configuration& configuration : saved_) {
      archive.require(configuration.infected > 0 && configuration.infected <= largest_);
      sum += configuration.infected;
    }
    archive.require(sum == infected_ && largest_ <= kLargest);
  }

 private:
  void recount() {
    saves_ = largest_ = 0;
    for (const Configuration& c : saved_) largest_ = std::max(largest_, c.infected);
  }

  std::deque<Configuration> saved_;
  std::size_t infected_ = 0;  // summed over the configurations
  std::size_t largest_ = 0;   // a bound on each of them, tightened once per turnover
  std::size_t saves_ = 0;
};

// Only SQS replaces the immune nodes; the other rules infect their nodes, immune or not.
inline void reactivate(Process& process, Method method, const History& history, NodeId last,
                       NodeId hub) {
  if (needs_history(method) && history.empty()) method = Method::kRbc;
  switch (method) {
    case Method::kSqs:
      return process.restore(history.draw_configuration(process.random));
    case Method::kRat: {
      // Some configuration is at least as large as the mean, so there are enough distinct nodes.
      const auto count =
          static_cast<std::size_t>(history.mean_infected() + process.random.uniform());
      while (process.infected() < count) process.infect(history.draw_node(process.random));
      return;
    }
    case Method::kRbc:
      return process.infect(last);
    case Method::kHub:
      return process.infect(hub);
    case Method::kSelf:
      return;
  }
}

}  // namespace metastable
