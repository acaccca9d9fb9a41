// The distribution of the number infected, each node's activity and the IPR, from segments.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "engine/engine.h"
#include "sampling/segment.h"

namespace metastable {

struct Estimate {
  double value, se;
};

class SegmentStatistics {
 public:
  // `shares` has the weight of the state "on" without each segment in turn, and last with all.
  // `widening` multiplies every error.
  SegmentStatistics(const Engine& engine, const std::vector<const Segment*>& segments,
                    const std::vector<double>& shares, double widening)
      : engine_(engine), widening_(widening) {
    std::array<double, 2> time{};
    for (const Segment* segment : segments) {
      for (const std::size_t s : kStates) time[s] += segment->of_state[s].time;
    }
    const auto factors = [](double share, double off, double on) -> Pair {
      return {off > 0 ? (1 - share) / off : 0, on > 0 ? share / on : 0};
    };
    for (std::size_t i = 0; i < segments.size(); ++i) {
      const auto& [off, on] = segments[i]->of_state;
      if (off.time + on.time == 0) continue;
      segments_.push_back(segments[i]);
      factors_without_.push_back(factors(shares[i], time[0] - off.time, time[1] - on.time));
    }
    factors_ = factors(shares.back(), time[0], time[1]);
  }

  // Calls visit(n, probability) for each number infected that was seen.
  template <class Visit>
  void distribution(const Visit& visit) const {
    std::size_t low = SIZE_MAX, end = 0;
    for (const Segment* segment : segments_) {
      for (const Occupation& state : segment->of_state) {
        if (state.histogram.time_at.empty()) continue;
        low = std::min(low, state.histogram.lowest);
        end = std::max(end, state.histogram.lowest + state.histogram.time_at.size());
      }
    }
    for (std::size_t n = low; n < end; ++n) {
      const Estimate p = share([n](const Occupation& state) {
        const std::size_t i = n - state.histogram.lowest;
        return i < state.histogram.time_at.size() ? state.histogram.time_at[i] : 0;
      });
      if (p.value > 0) visit(n, p);
    }
  }

  Estimate activity(std::uint64_t place) const {
    const NodeId id = engine_.id_of(place);
    const Estimate rho = share([id](const Occupation& state) { return time_active(state, id); });
    return {std::clamp(rho.value, 0.0, 1.0), rho.se};
  }

  // The mean number of nodes in one of the user's states; for the susceptible one, in all others.
  Estimate count(std::size_t compartment) const {
    return share([&](const Occupation& state) { return time_in(state, compartment); });
  }

  // How much larger that number is while the weighted part is on; NaN unless both were seen.
  double count_gap(std::size_t compartment) const {
    Pair sum{}, time{};
    for (const Segment* segment : segments_) {
      for (const std::size_t s : kStates) {
        sum[s] += time_in(segment->of_state[s], compartment);
        time[s] += segment->of_state[s].time;
      }
    }
    return sum[1] / time[1] - sum[0] / time[0];
  }

  struct Localization {
    Estimate ipr;
    double norm;  // of the activity vector
  };

  // Noise inflates the powers of a node's mean activity, but not its products over distinct
  // segments, which are independent. The mean of all products of k is e_k / choose(segments, k),
  // with e_k the elementary symmetric polynomial. Without x, e_k becomes e_k - x * (new e_{k-1}).
  Localization localization() const {
    const std::size_t count = segments_.size();
    std::vector<double> squares(count + 1), fourths(count + 1), x(count);  // last: with all
    for (NodeId id = 0; id < engine_.id_count() && count > 0; ++id) {
      std::array<double, 5> e{1, 0, 0, 0, 0};
      for (std::size_t l = 0; l < count; ++l) {
        const auto& [off, on] = segments_[l]->of_state;
        const double weight = factors_[0] * off.time + factors_[1] * on.time;
        const double active =
            factors_[0] * time_active(off, id) + factors_[1] * time_active(on, id);
        x[l] = weight > 0 ? active / weight : 0;
        for (std::size_t k = 4; k > 0; --k) e[k] += x[l] * e[k - 1];
      }
      if (e[2] == 0) continue;
      squares[count] += e[2];
      fourths[count] += e[4];
      for (std::size_t l = 0; l < count; ++l) {
        const double pairs = e[2] - x[l] * (e[1] - x[l]);
        squares[l] += pairs;
        fourths[l] += e[4] - x[l] * (e[3] - x[l] * pairs);
      }
    }
    const auto pairs = [](double m) { return m * (m - 1) / 2; };
    const auto ipr = [&](std::size_t l, double m) {
      const double square = squares[l] / pairs(m);
      return fourths[l] / (pairs(m) * pairs(m - 2) / 6) / (square * square);
    };
    const auto m = static_cast<double>(count);

    // Until some node has been active in four segments, the products say nothing.
    const bool known = count > 4 && fourths[count] > 0;
    const double unknown = std::numeric_limits<double>::quiet_NaN();
    return {known ? jackknife(ipr(count, m), [&](std::size_t l) { return ipr(l, m - 1); })
                  : Estimate{unknown, unknown},
            std::sqrt(squares[count] / pairs(m))};
  }

 private:
  using Pair = std::array<double, 2>;
  static constexpr std::array<std::size_t, 2> kStates{0, 1};

  static double time_active(const Occupation& state, NodeId id) {
    return state.active.empty() ? 0 : state.active[id];
  }

  double time_in(const Occupation& state, std::size_t compartment) const {
    if (state.counted_time != state.time) return std::numeric_limits<double>::quiet_NaN();
    const std::vector<State>& of_stage = engine_.model.compartment;
    double time = 0;
    for (std::size_t s = 1; s < std::min(of_stage.size(), state.time_in.size()); ++s) {
      if (compartment == kSusceptible || of_stage[s] == compartment) time += state.time_in[s];
    }
    return time;
  }

  template <class Without>
  Estimate jackknife(double value, const Without& without) const {
    double sum = 0, squares = 0;
    for (std::size_t l = 0; l < segments_.size(); ++l) {
      const double shift = without(l) - value;
      sum += shift;
      squares += shift * shift;
    }
    const auto count = static_cast<double>(segments_.size());
    const double scatter = std::max(0.0, squares - sum * sum / count);
    return {value, std::sqrt(scatter * (count - 1) / count) * widening_};
  }

  // The weighted share of all time that `time_of(state)` makes up.
  template <class Time>
  Estimate share(const Time& time_of) const {
    Pair sum{};
    for (const Segment* segment : segments_) {
      for (const std::size_t s : kStates) sum[s] += time_of(segment->of_state[s]);
    }
    return jackknife(factors_[0] * sum[0] + factors_[1] * sum[1], [&](std::size_t l) {
      const auto& [off, on] = segments_[l]->of_state;
      const Pair& factors = factors_without_[l];
      return factors[0] * (sum[0] - time_of(off)) + factors[1] * (sum[1] - time_of(on));
    });
  }

  const Engine& engine_;
  double widening_;
  std::vector<const Segment*> segments_;
  // What turns a time in each state into a probability.
  Pair factors_{};
  std::vector<Pair> factors_without_;
};

}  // namespace metastable
