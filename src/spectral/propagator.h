// The linear theory of an epidemic on a temporal network, over one period, applied to a vector.
//
// Within a meeting the equations are x' = (M - c) x, where c is the fastest rate of leaving a state
// and M has no negative entry. So the series of exp(M t) has no subtraction, and each entry of the
// result is precise, however small. A node is brought up to date only when it next meets someone.
// In the discrete form, a step h multiplies by 1 + (M - c) h in place of the exponential.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "spectral/meetings.h"
#include "support/model.h"
#include "support/threads.h"
#include "support/wide.h"

namespace metastable::spectral {

// The infected states of one strain. State 0 stands for all others, and rates by node of induced
// transitions are those of their target.
struct LinearModel {
  Model model;
  std::vector<double> infectivity;  // empty, or by place
  double step = 0;                  // of the discrete form, or 0
};

class Propagator {
 public:
  using Values = std::vector<Wide>;  // by node, and then by infected state

  // `places` are those of the meetings' nodes in the user's order.
  Propagator(Meetings meetings, std::vector<Node> places, double period, const LinearModel& linear,
             const Poll& poll)
      : meetings_(std::move(meetings)),
        places_(std::move(places)),
        linear_(linear),
        period_(period),
        states_(linear.model.states() - 1),
        exits_(size()),
        poll_(poll) {
    bool alike = linear.infectivity.empty();
    for (const Transition& t : linear.model.transitions) {
      alike &= t.by_node.empty();
      (t.induced() ? infections_ : moves_).push_back(&t);
      for (std::size_t node = 0; !t.induced() && node < places_.size(); ++node) {
        exits_[node * states_ + t.from - 1] += t.rate_at(places_[node]);
      }
    }
    // The decay that all entries share commutes with the rest, and is left to the end.
    const double common = *std::min_element(exits_.begin(), exits_.end());
    step_ = linear.step;
    log_decay_ = log_survival(common, period_);
    step_ /= 1 - common * step_;
    for (double& exit : exits_) exit -= common;
    log_fastest_ = log_survival(*std::max_element(exits_.begin(), exits_.end()), period_);
    plain_ = alike && states_ == 1 && infections_.size() == 1;
  }

  std::size_t size() const { return places_.size() * states_; }
  // The logarithm of the factor that `apply()` leaves out, and that of the least that it can give.
  double log_decay() const { return log_decay_; }
  double log_fastest() const { return log_fastest_; }

  // `x` must be positive.
  void apply(double lambda, Values& x) {
    lambda_ = lambda;
    since_.assign(plain_ ? 0 : places_.size(), 0);
    const Node* nodes = meetings_.nodes.data();
    std::size_t link = 0;
    for (const Meetings::Meeting& meeting : meetings_.all) {
      for (std::size_t i = 0; !plain_ && i < meeting.nodes; ++i) {
        rest(nodes[i], meeting.start, x);
        since_[nodes[i]] = meeting.end;
      }
      const double time = meeting.end - meeting.start;
      if (!(meeting.links == 1 && meet_in_pair(nodes, link, time, x))) {
        evolve(nodes, meeting.nodes, link, link + meeting.links, time, x);
      }
      nodes += meeting.nodes;
      link += meeting.links;
    }
    for (Node node = 0; node < since_.size(); ++node) rest(node, period_, x);
  }

 private:
  // Growth up to e^kLargestGrowth, from values down to kSmallest of the largest, fits a double.
  static constexpr double kLargestGrowth = 200, kSmallest = 1e-150, kFirstGrowth = 32;
  static constexpr std::size_t kMostSquared = 16;

  struct Entry {
    std::uint32_t row, column;
    double rate;
  };
  template <class Number>
  struct Series {
    std::vector<Number> sum, term, next;
  };

  bool discrete() const { return linear_.step > 0; }
  double steps_in(double time) const { return std::round(time / linear_.step); }
  double log_survival(double rate, double time) const {
    return discrete() ? steps_in(time) * std::log1p(-rate * step_) : -rate * time;
  }
  double weight_of(std::size_t link) const {
    return meetings_.weights.empty() ? 1 : meetings_.weights[link];
  }

  void count_work(std::size_t amount) {
    if ((work_ += amount) < (std::size_t{1} << 22)) return;
    work_ = 0;
    poll_();
  }

  void rest(Node node, double until, Values& x) {
    const double time = until - since_[node];
    if (time <= 0) return;
    if (states_ > 1) return evolve(&node, 1, 0, 0, time, x);
    x[node] = x[node] * Wide::exp(log_survival(exits_[node], time));
  }

  // The commonest meeting has a closed form. Returns whether that applies.
  bool meet_in_pair(const Node* nodes, std::size_t link, double time, Values& x) {
    if (!plain_ || (discrete() && steps_in(time) != 1)) return false;
    const double dose =
        lambda_ * infections_[0]->rate * weight_of(link) * (discrete() ? step_ : time);
    const bool mutual = meetings_.both_ways, hyperbolic = mutual && !discrete();
    if (dose > kLargestGrowth) return false;
    if (dose != dose_) {
      dose_ = dose;
      const double rise = hyperbolic ? std::expm1(dose) : 0;
      passed_ = hyperbolic ? (rise + rise / (1 + rise)) / 2 : dose;
      kept_ = hyperbolic ? passed_ + Wide(1 / (1 + rise)) : Wide(1);
    }
    Wide &from = x[nodes[meetings_.links[link].from]], &to = x[nodes[meetings_.links[link].to]];
    const Wide sent = passed_ * from;
    if (mutual) from = kept_ * from + passed_ * to;
    to = kept_ * to + sent;
    count_work(1);
    return true;
  }

  // Lists M, and returns c.
  double list_entries(const Node* nodes, std::size_t count, std::size_t link, std::size_t last) {
    entries_.clear();
    const auto add = [&](std::size_t to, State into, std::size_t from, State out_of, double rate) {
      if (rate == 0) return;
      entries_.push_back({static_cast<std::uint32_t>(to * states_ + into - 1),
                          static_cast<std::uint32_t>(from * states_ + out_of - 1), rate});
    };
    const auto add_link = [&](std::size_t from, std::size_t to, double weight) {
      if (!linear_.infectivity.empty()) weight *= linear_.infectivity[places_[nodes[from]]];
      for (const Transition* t : infections_) {
        add(to, t->to, from, t->by, weight * (plain_ ? t->rate : t->rate_at(places_[nodes[to]])));
      }
    };
    for (; link < last; ++link) {
      const auto [from, to] = meetings_.links[link];
      add_link(from, to, lambda_ * weight_of(link));
      if (meetings_.both_ways) add_link(to, from, lambda_ * weight_of(link));
    }
    if (plain_) return 0;
    double fastest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const double* const exits = &exits_[nodes[i] * states_];
      fastest = std::max(fastest, *std::max_element(exits, exits + states_));
    }
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < states_; ++k) {
        const auto state = static_cast<State>(k + 1);
        add(i, state, i, state, fastest - exits_[nodes[i] * states_ + k]);
      }
      for (const Transition* t : moves_) {
        if (t->to != kSusceptible) add(i, t->to, i, t->from, t->rate_at(places_[nodes[i]]));
      }
    }
    return fastest;
  }

  void evolve(const Node* nodes, std::size_t count, std::size_t link, std::size_t last, double time,
              Values& x) {
    const double fastest = list_entries(nodes, count, link, last);
    local_.clear();
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t s = 0; s < states_; ++s) local_.push_back(x[nodes[i] * states_ + s]);
    }
    grow(discrete() ? steps_in(time) : time, step_ / (1 - fastest * step_));
    const Wide decay = fastest > 0 ? Wide::exp(log_survival(fastest, time)) : Wide(1);
    for (std::size_t i = 0, k = 0; i < count; ++i) {
      for (std::size_t s = 0; s < states_; ++s) x[nodes[i] * states_ + s] = decay * local_[k++];
    }
  }

  // Multiplies `local_` by exp(M length), or by 1 + M step so many times. A long meeting is taken
  // in parts that double, until one of them leaves the direction as it was.
  void grow(double length, double step) {
    narrow_.next.assign(local_.size(), 0);
    for (const Entry& entry : entries_) narrow_.next[entry.row] += entry.rate;
    const double norm = *std::max_element(narrow_.next.begin(), narrow_.next.end());
    const double top_rate = discrete() ? std::log1p(norm * step) : norm;  // of growth
    if (local_.size() <= kMostSquared && top_rate * length > kLargestGrowth) {
      return grow_by_squaring(length, step, top_rate);
    }
    double part = discrete() ? std::ceil(kFirstGrowth / top_rate) : kFirstGrowth / top_rate;
    for (; part < length; length -= part, part *= 2) {
      const Values before = local_;
      grow_by(part, step, top_rate * part);
      const Wide ratio = local_[0] / before[0];
      bool settled = true;
      for (std::size_t i = 0; settled && i < before.size(); ++i) {
        const auto change = static_cast<double>(local_[i] / before[i] / ratio) - 1;
        settled = std::abs(change) <= 1e-14 * std::abs(ratio.log());
      }
      if (!settled) continue;
      const Wide rest = Wide::exp(ratio.log() * (length - part) / part);
      for (Wide& value : local_) value = value * rest;
      return;
    }
    grow_by(length, step, top_rate * length);
  }

  // For a few entries, whose cost then follows the logarithm of the length.
  void grow_by_squaring(double length, double step, double top_rate) {
    const std::size_t n = local_.size();
    double count = discrete() ? length : std::exp2(std::ceil(std::log2(top_rate * length)));
    std::vector<Values> columns;
    for (std::size_t j = 0; j < n; ++j) {
      wide_.sum.assign(n, 0);
      wide_.sum[j] = 1;
      add_terms(wide_, length / count, step);
      columns.push_back(wide_.sum);
    }
    const auto times = [&](const Values& x) {
      Values y(n);
      for (std::size_t j = 0; j < n; ++j) {
        for (std::size_t i = 0; i < n; ++i) y[i] += columns[j][i] * x[j];
      }
      count_work(n * n);
      return y;
    };
    while (true) {
      if (std::fmod(count, 2) == 1) local_ = times(local_);
      count = std::floor(count / 2);
      if (count == 0) return;
      std::vector<Values> squares(n);
      std::transform(columns.begin(), columns.end(), squares.begin(), times);
      columns.swap(squares);
    }
  }

  void grow_by(double length, double step, double growth) {
    const Wide top = *std::max_element(local_.begin(), local_.end()), unit = Wide(1) / top;
    narrow_.sum.resize(local_.size());
    bool fits = growth <= kLargestGrowth;
    for (std::size_t i = 0; i < local_.size(); ++i) {
      narrow_.sum[i] = static_cast<double>(local_[i] * unit);
      fits &= narrow_.sum[i] >= kSmallest;
    }
    if (fits) {
      add_terms(narrow_, length, step);
      for (std::size_t i = 0; i < local_.size(); ++i) local_[i] = top * narrow_.sum[i];
      return;
    }
    wide_.sum.swap(local_);
    add_terms(wide_, length, step);
    wide_.sum.swap(local_);
  }

  // The series of the exponential, or the binomial one, until no entry gains any more.
  template <class Number>
  void add_terms(Series<Number>& series, double length, double step) {
    auto& [sum, term, next] = series;
    term = sum;
    next.assign(sum.size(), 0);
    bool gains = true;
    for (std::size_t power = 1; gains; ++power) {
      const auto k = static_cast<double>(power);
      for (const Entry& entry : entries_) next[entry.row] += term[entry.column] * entry.rate;
      const Number factor = (discrete() ? step * (length - k + 1) : length) / k;
      gains = false;
      for (std::size_t i = 0; i < sum.size(); ++i) {
        term[i] = std::exchange(next[i], 0) * factor;
        sum[i] += term[i];
        gains |= sum[i] * 1e-16 < term[i];
      }
      gains &= !discrete() || k < length;
      count_work(entries_.size() + sum.size());
    }
  }

  Meetings meetings_;
  std::vector<Node> places_;
  const LinearModel& linear_;
  double period_, step_ = 0, log_decay_ = 0, log_fastest_ = 0, lambda_ = 0;
  std::size_t states_, work_ = 0;
  bool plain_ = false;  // one infected state, and all nodes alike
  std::vector<const Transition*> infections_, moves_;
  std::vector<double> exits_;  // by entry, beyond the common rate
  std::vector<double> since_;  // by node: the time that its values are of
  const Poll& poll_;

  double dose_ = -1;  // of the latest pair, with its factors
  Wide kept_, passed_;
  std::vector<Entry> entries_;
  Values local_;
  Series<double> narrow_;
  Series<Wide> wide_;
};

}  // namespace metastable::spectral
