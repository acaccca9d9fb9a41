// Runs a process and keeps account of the time that it spends with each number infected.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/process.h"

namespace metastable {

// Integrals over time.
struct Moments {
  double time = 0, n = 0, n_squared = 0, time_at_one = 0, absorptions = 0;

  Moments& add(const Moments& other, double times = 1) {
    time += times * other.time;
    n += times * other.n;
    n_squared += times * other.n_squared;
    time_at_one += times * other.time_at_one;
    absorptions += times * other.absorptions;
    return *this;
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(time, n, n_squared, time_at_one, absorptions);
  }
};

// Of the turns' luck times the powers 0 to 4 of the square root of the number infected before each.
using LuckSums = std::array<double, 5>;

// The time spent at each number infected, over the range that was seen.
struct Histogram {
  std::size_t lowest = 0;
  std::vector<double> time_at;

  void cover(std::size_t low, std::size_t high) {
    if (time_at.empty()) lowest = low;
    if (low < lowest) time_at.insert(time_at.begin(), lowest - low, 0.0);
    lowest = std::min(lowest, low);
    time_at.resize(std::max(time_at.size(), high - lowest + 1));
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(lowest, time_at);
    archive.require(lowest <= archive.n_nodes() &&
                    time_at.size() <= archive.n_nodes() + 1 - lowest);
  }
};

// The event loop adds its waiting times to a small window around the present number infected,
// which is emptied into the sums when the number nears its edge.
class Observer {
 public:
  TurnLog turn_log;
  Histogram* histogram = nullptr;  // optional

  explicit Observer(Process& process) : process_(process) {
    turn_log.time_at = window_.data();
    turn_log.luck_at = luck_window_.data();
  }
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  ~Observer() = default;

  // From now on, adds the time that nodes spend in each state to `time_in`. With only two states
  // the moments say all, and it stays empty.
  void count_states(std::vector<double>& time_in, std::size_t states) {
    states_ = states > 2 ? states : 0;
    time_in.resize(states_);
    turn_log.time_in = states_ > 0 ? time_in.data() : nullptr;
  }

  // Starts at `now`, in a state that lasts until `clock`.
  void resume(double now, double clock) {
    turn_log.clock = clock;
    held(0) += clock - now;
    add_to_states(clock - now);
  }

  // Gives its waiting time to a state that was set from outside the event loop.
  void dwell() { resume(turn_log.clock, process_.next_turn(turn_log.clock, turn_log.sampled)); }

  void advance(double deadline) {
    held(TurnLog::kBatch);
    const std::size_t n = process_.infected();
    const auto before = turn_log.turns;
    process_.advance(turn_log, deadline);
    touch(n, turn_log.turns - before);
  }

  // The sums since the last call, up to `now`. What remains of the present state's waiting time
  // is dropped; `resume()` takes it up again.
  Moments collect(double now) {
    double& present = held(0);
    present = std::isfinite(turn_log.clock) ? std::max(0.0, present - (turn_log.clock - now)) : 0;
    add_to_states(now - turn_log.clock);
    empty_window();
    return std::exchange(sums_, {});
  }

  // The largest number infected that `collect()` has seen since the last call.
  std::size_t take_peak() { return std::exchange(peak_, 0); }

  // Moves the luck that `collect()` has seen to `sums`.
  void take_luck(LuckSums& sums) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += std::exchange(luck_[k], 0);
  }

 private:
  static constexpr std::size_t kWindow = 2048;

  // The cell of the present number, in a window that reaches `margin` to either side of it.
  double& held(std::size_t margin) {
    const std::size_t n = process_.infected();
    if (n - std::min(n, margin) < turn_log.lowest || n + margin >= turn_log.lowest + kWindow) {
      empty_window();
      turn_log.lowest = n - std::min(n, kWindow / 2);
    }
    touch(n, 0);
    return window_[n - turn_log.lowest];
  }

  void add_to_states(double time) {
    for (std::size_t state = 1; state < states_; ++state) {
      turn_log.time_in[state] +=
          time * static_cast<double>(process_.count(static_cast<State>(state)));
    }
  }

  void touch(std::size_t n, std::size_t margin) {
    low_ = std::min(low_, n - std::min(n, margin));
    high_ = std::max(high_, n + margin);
  }

  void empty_window() {
    for (std::size_t n = low_; turn_log.luck.worth != nullptr && n <= high_; ++n) {
      double luck = std::exchange(luck_window_[n - turn_log.lowest], 0);
      if (luck == 0) continue;
      const double root = std::sqrt(static_cast<double>(n));
      for (double& sum : luck_) sum += std::exchange(luck, luck * root);
    }
    while (low_ <= high_ && window_[low_ - turn_log.lowest] == 0) ++low_;
    while (low_ < high_ && window_[high_ - turn_log.lowest] == 0) --high_;
    if (low_ <= high_) {
      peak_ = std::max(peak_, high_);
      if (histogram != nullptr) histogram->cover(low_, high_);
    }
    for (std::size_t n = low_; n <= high_; ++n) {
      const double time = std::exchange(window_[n - turn_log.lowest], 0);
      const auto count = static_cast<double>(n);
      sums_.add({time, count * time, count * count * time, n == 1 ? time : 0, 0});
      if (histogram != nullptr) histogram->time_at[n - histogram->lowest] += time;
    }
    low_ = SIZE_MAX;
    high_ = 0;
  }

  Process& process_;
  std::array<double, kWindow> window_{}, luck_window_{};
  std::size_t low_ = SIZE_MAX, high_ = 0;  // the range of numbers that the window may hold
  std::size_t peak_ = 0, states_ = 0;
  Moments sums_;
  LuckSums luck_{};
};

}  // namespace metastable
