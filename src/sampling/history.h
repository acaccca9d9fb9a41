// The earlier configurations from which a replica restarts.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <deque>
#include <utility>

#include "engine/process.h"
#include "sampling/parts.h"

namespace metastable {

struct Snapshot {
  Configuration configuration;
  PartLabels labels;

  template <class Archive>
  void io(Archive& archive) {
    archive(configuration, labels);
  }
};

// The latest configurations, saved evenly in time. The oldest always goes first, so the
// start is forgotten outright; random replacement would keep a little of it for ever.
class History {
 public:
  // A larger outbreak is far from extinction, and copies of it would only fill the memory.
  static constexpr std::size_t kLargest = std::size_t{1} << 17;

  bool empty() const { return saved_.empty(); }
  std::size_t size() const { return saved_.size(); }

  void save(const Process& process, const PartLabels& labels, std::size_t capacity,
            bool with_immune) {
    if (process.infected() == 0 || process.infected() > kLargest) return;
    Snapshot latest;
    while (saved_.size() >= capacity) {
      latest = std::move(saved_.front());
      saved_.pop_front();
      infected_ -= latest.configuration.infected;
    }
    latest.labels = labels;
    process.save(latest.configuration);
    if (!with_immune) latest.configuration.keep_only_infected();
    auto& nodes = latest.configuration.nodes;
    if (nodes.capacity() > 2 * nodes.size() + 16) {
      nodes.shrink_to_fit();
      latest.configuration.states.shrink_to_fit();
    }
    add(std::move(latest));
  }

  void add(Snapshot snapshot) {
    infected_ += snapshot.configuration.infected;
    largest_ = std::max(largest_, snapshot.configuration.infected);
    saved_.push_back(std::move(snapshot));
    if (++saves_ >= saved_.size()) recount();
  }

  std::deque<Snapshot> take_all() { return std::exchange(*this, {}).saved_; }

  const Snapshot& draw(Random& random) const { return saved_[random.below(saved_.size())]; }

  // Every infected node of every configuration is equally likely, so a node is drawn in
  // proportion to the time for which it was active. Returns its index, and its snapshot.
  std::pair<std::size_t, const Snapshot*> draw_node(Random& random) const {
    while (true) {
      const Snapshot& snapshot = draw(random);
      const std::size_t index = random.below(largest_);
      if (index < snapshot.configuration.infected) return {index, &snapshot};
    }
  }

  double mean_infected() const {
    return empty() ? 0 : static_cast<double>(infected_) / static_cast<double>(saved_.size());
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(saved_, infected_, largest_, saves_);
    std::size_t sum = 0;
    for (const Snapshot& snapshot : saved_) {
      const std::size_t infected = snapshot.configuration.infected;
      archive.require(infected > 0 && infected <= largest_);
      sum += infected;
    }
    archive.require(sum == infected_ && largest_ <= kLargest);
  }

 private:
  void recount() {
    saves_ = largest_ = 0;
    for (const Snapshot& s : saved_) largest_ = std::max(largest_, s.configuration.infected);
  }

  std::deque<Snapshot> saved_;
  std::size_t infected_ = 0;  // summed over the configurations
  std::size_t largest_ = 0;   // a bound on each of them, tightened once per turnover
  std::size_t saves_ = 0;
};

// A history for the time in which the weighted part is off, and one for the time in which it is on.
// With no such part, all is in the first.
struct Histories {
  std::array<History, 2> of_state;

  template <class Archive>
  void io(Archive& archive) {
    archive(of_state[0], of_state[1]);
  }
};

}  // namespace metastable
