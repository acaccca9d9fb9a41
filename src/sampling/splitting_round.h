// Measures a rate of absorption that is too low to be seen, by splitting.
//
// The replica runs on undisturbed. Each time that its score falls from `home` to `launch`, copies
// of it estimate the probability of dying out before coming home again. A copy that falls splits
// into several that share its weight; one that rises is dropped at random, or else takes up the
// weight of those dropped. Both keep the expected weight, and every copy is followed to its end. So
// the estimate has no bias whatever the score and the plan are: they decide only its variance.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "sampling/qs_round.h"
#include "sampling/replica.h"
#include "sampling/splitting_plan.h"

namespace metastable {

// A process and its score.
class ScoredProcess {
 public:
  double score = 0;

  ScoredProcess(const Experiment& experiment, const SplittingPlan& plan, double origin)
      : plan_(plan),
        slope_(plan.steepest_slope()),
        process_(experiment.engine->new_process(experiment.rates)),
        observer_(*process_) {
    process_->origin = origin;
    observer_.turn_log.keep_flips = true;
  }

  Process& process() { return *process_; }
  const TurnLog& turn_log() const { return observer_.turn_log; }
  double events() const { return static_cast<double>(turn_log().events()); }

  double score_of(const Configuration& configuration) const {
    double sum = 0;
    for (std::size_t i = 0; i < configuration.infected; ++i) {
      sum += plan_.node_score(configuration.nodes[i]);
    }
    return sum;
  }

  // `clock` is the time of its next turn.
  void restore(const Configuration& configuration, double its_score, double clock) {
    process_->restore(configuration);
    score = its_score;
    observer_.turn_log.clock = clock;
  }

  // Takes about as many turns as could change the logarithm of the planned weight by one.
  void advance() {
    TurnLog& log = observer_.turn_log;
    const double change = slope_ * score / static_cast<double>(process_->infected());
    const double turns =
        change * change * TurnLog::kBatch > 1 ? 1 / (change * change) : TurnLog::kBatch;
    log.batch = std::max<std::size_t>(1, static_cast<std::size_t>(turns));
    observer_.advance(std::numeric_limits<double>::infinity());
    for (std::size_t i = 0; i < log.n_flips; ++i) {
      const double change_by = plan_.node_score(log.flips[i].node);
      score += log.flips[i].infection ? change_by : -change_by;
    }
  }

 private:
  const SplittingPlan& plan_;
  double slope_;
  std::unique_ptr<Process> process_;
  Observer observer_;
};

class SplittingRound {
 public:
  SplittingRound(const Experiment& experiment, const SplittingPlan& plan, Replica& replica,
                 const StopFlag& stop)
      : plan_(plan),
        replica_(replica),
        sums_(replica.splitting),
        stop_(stop),
        path_(experiment, plan, replica.origin),
        copy_(experiment, plan, replica.origin) {}

  void run() {
    path_.process().random = Random(replica_.random.bits());
    copy_.process().random = Random(replica_.random.bits());
    Configuration& present = replica_.present.configuration;
    const double first_score = path_.score_of(present);
    path_.restore(present, first_score, replica_.clock);
    const bool splitting = plan_.launch > 0;
    const double budget = std::min<double>(plan_.events - sums_.events, kRoundTurns);
    while (path_.events() + copy_.events() < budget && !stop_) {
      const double before = path_.turn_log().clock;
      path_.advance();
      const double time = path_.turn_log().clock - before;
      sums_.time += time;
      sums_.score += time * path_.score;
      sums_.score_squared += time * path_.score * path_.score;
      if (path_.process().infected() == 0) {
        // So rare, where splitting is needed, that any earlier configuration will do to go on from.
        if (splitting && sums_.at_home) add_excursion(std::exp(-plan_.log_weight[0]));
        path_.restore(present, first_score, path_.turn_log().clock);
        sums_.at_home = true;
      } else if (path_.score >= plan_.home) {
        sums_.at_home = true;
      } else if (splitting && sums_.at_home && path_.score <= plan_.launch) {
        sums_.at_home = false;
        add_excursion(follow_copies());
      }
    }
    path_.process().save(present);
    replica_.clock = path_.turn_log().clock;
    sums_.events += path_.events() + copy_.events();
  }

 private:
  // A copy splits at e^0.7 = 2 times the planned weight, and risks being dropped at e^-1.4 = 1/4.
  static constexpr double kSplitAbove = 0.7, kDropBelow = -1.4, kMostCopies = 1e4;

  struct Copies {
    Configuration configuration;
    double score, clock, log_weight, count;
    std::size_t lowest_level;  // that their line has reached
  };

  void add_excursion(double absorbed) {
    ++sums_.excursions;
    sums_.absorbed += absorbed;
    sums_.absorbed_squared += absorbed * absorbed;
  }

  // Returns the weight that dies out. The latest copies go first, so few wait at any time.
  double follow_copies() {
    const double last_event = copy_.events() + plan_.max_tree_events;
    double absorbed = 0;
    set_aside(path_, 0, 1, plan_.levels());
    while (waiting_ > 0) {
      Copies& next = stack_[waiting_ - 1];
      copy_.restore(next.configuration, next.score, next.clock);
      if (--next.count == 0) --waiting_;
      absorbed += follow_one(next.log_weight, next.lowest_level, last_event);
      if (stop_ || copy_.events() > last_event) {
        waiting_ = 0;
        ++sums_.abandoned;
      }
    }
    return absorbed;
  }

  double follow_one(double log_weight, std::size_t lowest_level, double last_event) {
    while (copy_.score < plan_.home && copy_.events() <= last_event && !stop_) {
      const bool extinct = copy_.process().infected() == 0;
      while (lowest_level > 0 &&
             (extinct || copy_.score <= static_cast<double>(lowest_level - 1) * plan_.step())) {
        --lowest_level;
        sums_.reached[lowest_level] += std::exp(log_weight - plan_.log_weight[lowest_level]);
        ++sums_.arrivals[lowest_level];
      }
      if (extinct) return std::exp(log_weight - plan_.log_weight[0]);
      const double planned = plan_.log_weight_at(copy_.score);
      const double excess = log_weight - planned;
      if (excess > kSplitAbove) {
        const double count = std::min(std::round(std::exp(excess)), kMostCopies);
        log_weight -= std::log(count);
        set_aside(copy_, log_weight, count - 1, lowest_level);
      } else if (excess < kDropBelow) {
        if (copy_.process().random.uniform() >= std::exp(excess)) return 0;
        log_weight = planned;
      }
      copy_.advance();
    }
    return 0;
  }

  void set_aside(ScoredProcess& from, double log_weight, double count, std::size_t lowest_level) {
    if (waiting_ == stack_.size()) stack_.emplace_back();
    Copies& copies = stack_[waiting_++];
    from.process().save(copies.configuration);
    copies.score = from.score;
    copies.clock = from.turn_log().clock;
    copies.log_weight = log_weight;
    copies.count = count;
    copies.lowest_level = lowest_level;
  }

  const SplittingPlan& plan_;
  Replica& replica_;
  SplittingSums& sums_;
  const StopFlag& stop_;
  ScoredProcess path_, copy_;
  std::vector<Copies> stack_;  // its cells are reused, to spare allocations
  std::size_t waiting_ = 0;
};

}  // namespace metastable
