// Time courses on any small network, by uniformization of the full generator.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "markov/aftermath.h"
#include "markov/cell_epidemic.h"
#include "markov/configurations.h"
#include "markov/full_law.h"
#include "support/causes.h"
#include "support/dense.h"
#include "support/threads.h"

namespace metastable::markov {

// Events are tried at the ticks of a Poisson clock that is faster than any state's total rate. The
// means after each tick are stored, and those at a time are their average over the number of ticks.
// Once the law given survival has settled, all that is left is exponential decay, and what the
// nodes do after the end.
class Uniformization {
 public:
  Uniformization(const CellEpidemic& epidemic, const CellStart& start, const Poll& poll)
      : epidemic_(epidemic),
        start_(start),
        poll_(poll),
        space_(epidemic),
        stages_(epidemic.stages()),
        p_(space_.start_law(start)),
        next_(p_.size()),
        out_(p_.size()) {
    double alive = 0;
    for (Code code = 0; code < space_.size(); ++code) {
      space_.for_each_target(code, [&](Code, double rate, const Move&) { out_[code] += rate; });
      clock_ = std::max(clock_, 1.05 * out_[code]);
      if (space_.absorption(code) > 0) last_cases_.push_back({code, space_.absorption(code)});
      if (space_.infected(code) > 0) {
        alive += p_[code];
      } else {
        ends_.push_back(code);
        ended_.push_back(std::exchange(p_[code], 0));
      }
    }
    if (clock_ == 0) clock_ = 1;
    survival_ = std::min(alive, 1.0);
    if (alive > 0) {
      for (double& p : p_) p /= alive;
    }
    list_end_moves();
    measure();
    record();
    if (alive == 0) settle();
  }

  // The times must not fall.
  CourseMeans at(double time) {
    while (!settled_ && ticks() <= last_tick(clock_ * time)) tick();
    const bool late = settled_ && time > settled_time_;
    if (late) check_settled(time - settled_time_);
    if (!late || interact_without_infection(epidemic_.model)) return average(time);
    while (ticks() <= last_tick(clock_ * settled_time_)) tick();
    return decayed(time - settled_time_);
  }

 private:
  static constexpr double kMaxTicks = 1e7, kMaxStored = 6e7;
  static constexpr double kNothing = 1e-290;  // subnormal numbers are slow
  static constexpr double kSettled = 1e-14;   // the change of the law in one tick

  struct LastCase {
    Code code;
    double rate;
  };

  // A move to a configuration with no one infected. `to` is its place in `ends_`, and so is `from`
  // unless that has someone infected.
  struct EndMove {
    Code from, to;
    double chance;
  };

  // A Poisson count with this mean is all but surely below the result.
  static double last_tick(double mean) { return mean + 9 * std::sqrt(mean) + 30; }

  [[noreturn]] static void refuse_time() {
    throw LimitErrorOf<cause::ChainDuration>(
        "The rates differ too widely to follow the process for so long.");
  }

  double ticks() const {
    return static_cast<double>(means_.size()) / static_cast<double>(stages_ + 1);
  }

  void list_end_moves() {
    for (Code to = 0; to < ends_.size(); ++to) {
      space_.for_each_source(ends_[to], [&](Code from, double rate, const Move&) {
        if (rate == 0) return;
        if (space_.infected(from) > 0) {
          endings_.push_back({from, to, rate / clock_});
        } else {
          const auto place = std::lower_bound(ends_.begin(), ends_.end(), from) - ends_.begin();
          after_end_.push_back({static_cast<Code>(place), to, rate / clock_});
        }
      });
    }
  }

  void measure() {
    given_survival_.assign(stages_, 0);
    space_.marginals([&](Code code) { return p_[code]; },
                     [&](int, State stage, double p) { given_survival_[stage] += p; });
    total_ = std::accumulate(given_survival_.begin(), given_survival_.end(), 0.0) / space_.nodes();
    if (total_ == 0) total_ = 1;
    for (double& mean : given_survival_) mean /= total_;
    decay_ = 0;
    for (const LastCase& last : last_cases_) decay_ += p_[last.code] * last.rate / total_;
  }

  void record() {
    const std::size_t first = means_.size();
    for (const double mean : given_survival_) means_.push_back(survival_ * mean);
    means_.push_back(survival_);
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      if (ended_[e] == 0) continue;
      space_.for_each_stage(ends_[e],
                            [&](int, State stage) { means_[first + stage] += ended_[e]; });
    }
  }

  void tick() {
    if (ticks() > kMaxTicks || static_cast<double>(means_.size()) > kMaxStored) refuse_time();
    if (static_cast<std::size_t>(ticks()) % (1 + 100000 / p_.size()) == 0) poll_();
    advance_ends();
    survival_ *= 1 - decay_ / clock_;
    if (survival_ < kNothing) survival_ = 0;
    const bool settles = !settled_ && (advance_law() || survival_ == 0);
    record();
    if (settles) settle();
    if (settled_) gather_ends();
  }

  void advance_ends() {
    std::vector<double> next(ends_.size());
    for (std::size_t e = 0; e < next.size(); ++e)
      next[e] = ended_[e] * (1 - out_[ends_[e]] / clock_);
    for (const EndMove& move : after_end_) next[move.to] += ended_[move.from] * move.chance;
    for (const EndMove& move : endings_)
      next[move.to] += survival_ / total_ * p_[move.from] * move.chance;
    for (std::size_t e = 0; e < next.size(); ++e) ended_[e] = next[e] > kNothing ? next[e] : 0;
  }

  // Returns whether the law has settled. It has not while some probability grows, however small.
  bool advance_law() {
    const double scale = 1 / (clock_ - decay_), decay_before = decay_;
    double change = 0;
    bool grows = false;
    for (Code code = 0; code < space_.size(); ++code) {
      if (space_.infected(code) == 0) continue;
      double in = 0;
      space_.for_each_source(code,
                             [&](Code from, double rate, const Move&) { in += p_[from] * rate; });
      const double p = (in + p_[code] * (clock_ - out_[code])) * scale;
      next_[code] = p > kNothing ? p : 0;
      change += std::abs(p - p_[code]);
      grows = grows || p > p_[code] * (1 + 1e-10) + 1e-250;
    }
    p_.swap(next_);
    measure();
    return change < kSettled && !grows && std::abs(decay_ - decay_before) <= 1e-13 * decay_;
  }

  void settle() {
    settled_ = true;
    settled_time_ = last_tick(last_tick(ticks())) / (clock_ - decay_);
    settled_ends_.resize(ends_.size());
  }

  // Adds this tick's part to the probabilities of the ends at `settled_time_`.
  void gather_ends() {
    const double mean = clock_ * settled_time_, k = ticks() - 1;
    if (k > last_tick(mean)) return;
    log_weight_ = settled_weight_ == 0 ? k * std::log(mean) - mean - std::lgamma(k + 1)
                                       : log_weight_ + std::log(mean / k);
    const double weight = std::exp(log_weight_);
    settled_weight_ += weight;
    for (std::size_t e = 0; e < ends_.size(); ++e) settled_ends_[e] += weight * ended_[e];
  }

  // A change too slow to see in one tick can matter after millions. By then the law must be the
  // limit that `full_law()` finds.
  void check_settled(double span) {
    constexpr double kTolerance = 1e-8, kLifespans = 50;
    if (checked_ || survival_ == 0) return;
    if (std::min(span, kLifespans / decay_) * clock_ * kSettled < kTolerance) return;
    const LongRunLaw limit = full_law(epidemic_, Restart::kFromLaw, start_, 0, false, poll_);
    const auto decay = static_cast<double>(limit.absorption);
    checked_ = limit.converged && std::abs(decay - decay_) <= kTolerance * decay + 1e-280;
    for (std::size_t stage = 0; stage < stages_; ++stage) {
      checked_ = checked_ && std::abs(limit.in_stage[stage] - given_survival_[stage]) < kTolerance;
    }
    if (!checked_) refuse_time();
  }

  // The weights run outward from the mode, and are normalised at the end. Early
  // ticks count for more than their weight, as more outbreaks are alive at them.
  CourseMeans average(double time) {
    const double mean = clock_ * time;
    if (mean > kMaxTicks) refuse_time();
    const auto last = static_cast<std::size_t>(last_tick(mean));
    while (ticks() <= static_cast<double>(last)) tick();
    std::vector<double> sum(stages_ + 1);
    double total = 0;
    const auto add = [&](std::size_t k, double weight) {
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += weight * means_[k * sum.size() + i];
      total += weight;
    };
    const auto mode = static_cast<std::size_t>(mean);
    double weight = 1;
    add(mode, weight);
    for (std::size_t k = mode + 1; k <= last; ++k) add(k, weight *= mean / static_cast<double>(k));
    weight = 1;
    for (std::size_t k = mode; k > 0 && weight > 1e-300; --k) {
      add(k - 1, weight *= static_cast<double>(k) / mean);
    }
    for (double& value : sum) value /= total;
    return {{sum.begin(), sum.end() - 1}, sum.back()};
  }

  // By node and stage, from a weight for each end.
  arma::mat end_marginals(const std::vector<double>& weights) const {
    arma::mat sums = arma::zeros(space_.nodes(), stages_);
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      space_.for_each_stage(ends_[e],
                            [&](int node, State stage) { sums(node, stage) += weights[e]; });
    }
    return sums;
  }

  // So long after `settled_time_`.
  CourseMeans decayed(double span) {
    if (ending_.is_empty()) {
      std::vector<double> flux(ends_.size());
      for (const EndMove& move : endings_) flux[move.to] += p_[move.from] * move.chance;
      ending_ = end_marginals(flux) * (clock_ / total_);
      after_ = end_marginals(settled_ends_) / settled_weight_;
      settled_survival_ = average(settled_time_).survival;
    }
    CourseMeans result{given_survival_, settled_survival_ * std::exp(-decay_ * span)};
    for (double& mean : result.in_stage) mean *= result.survival;
    for (int node = 0; node < space_.nodes(); ++node) {
      const arma::mat rates = aftermath_rates(epidemic_.model, node, ending_.row(node));
      const arma::rowvec before =
          arma::join_rows(after_.row(node), arma::rowvec{settled_survival_});
      const arma::rowvec later = before * transition_probabilities(rates, span);
      for (std::size_t stage = 0; stage < stages_; ++stage) result.in_stage[stage] += later[stage];
      poll_();
    }
    return result;
  }

  const CellEpidemic& epidemic_;
  const CellStart& start_;
  const Poll& poll_;
  Configurations space_;
  std::size_t stages_;
  double clock_ = 0, survival_ = 0;

  std::vector<double> p_, next_, out_;  // the law given survival, and each total rate
  std::vector<LastCase> last_cases_;    // the configurations in which the epidemic can end
  std::vector<double> given_survival_;  // the mean number in each stage
  double total_ = 1, decay_ = 0;        // the sum of `p_`, and its flux of absorption

  std::vector<Code> ends_;     // the configurations with no one infected
  std::vector<double> ended_;  // their probabilities
  std::vector<EndMove> endings_, after_end_;
  std::vector<double> means_;  // for each tick: the number in each stage, and survival

  bool settled_ = false, checked_ = false;
  double settled_time_ = 0;  // by then the clock is all but surely past the tick that settled
  std::vector<double> settled_ends_;
  double settled_weight_ = 0, log_weight_ = 0, settled_survival_ = 0;
  arma::mat ending_, after_;  // by node and stage: the flux of absorption, and the probability
};

inline std::vector<CourseMeans> full_course(const CellEpidemic& epidemic, const CellStart& start,
                                            const std::vector<double>& times, const Poll& poll) {
  Uniformization chain(epidemic, start, poll);
  std::vector<CourseMeans> course;
  course.reserve(times.size());
  for (const double time : times) {
    poll();
    course.push_back(chain.at(time));
  }
  return course;
}

}  // namespace metastable::markov
