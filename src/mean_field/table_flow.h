// The equations of motion of any table of transitions, where nodes are treated as independent.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "mean_field/contacts.h"
#include "mean_field/time_course.h"
#include "support/model.h"

namespace metastable::mean_field {

// The force of a channel is that of neighbours who act with the weight `profile[state]`.
using Profile = std::vector<double>;

// A transition that happens at `rate` times lambda times the force of a channel.
struct InducedStep {
  State from, to;
  double rate;
  std::size_t channel;
};

class TableFlow final : public Flow {
 public:
  // Of `model` it takes the spontaneous transitions. All other arguments must outlive it.
  TableFlow(const Contacts& contacts, const Model& model, const std::vector<Profile>& profiles,
            const std::vector<InducedStep>& induced, const Team& team)
      : contacts_(contacts),
        profiles_(profiles),
        induced_(induced),
        team_(team),
        n_(contacts.size()),
        infected_(model.infected),
        seed_(model.seeds[0]),
        forces_(profiles.size(), Vector(n_)),
        work_(n_) {
    for (const Transition& transition : model.transitions) {
      if (transition.induced()) continue;
      spontaneous_.push_back(transition);
      for (std::size_t i = 0; i < transition.by_node.size(); ++i) {
        spontaneous_.back().by_node[i] = transition.by_node[contacts.matrix.original(i)];
      }
    }
  }

  std::size_t rows() const { return n_; }
  std::size_t states() const { return infected_.size(); }
  bool infected(std::size_t state) const { return infected_[state]; }
  bool directed() const { return !contacts_.matrix.symmetric(); }

  // From now on each infected state that ends gains this much in each unit of time.
  void set_trickle(double trickle) { trickle_ = trickle; }

  Vector initial_state(const TheoryRates& /*rates*/, const Vector& start) const override {
    return start;
  }

  double prevalence(const Vector& state) const override {
    double sum = 0;
    for (std::size_t s = 1; s < states(); ++s) {
      const double* x = &state[(s - 1) * n_];
      if (infected_[s]) sum += team_.sum(n_, [&](std::size_t i) { return std::abs(x[i]); });
    }
    return sum / static_cast<double>(n_);
  }

  void velocity(const TheoryRates& rates, const Vector& state, Vector& change) override {
    find_forces(state);
    team_.for_chunks(n_, [&](std::size_t begin, std::size_t end) {
      const Chunk chunk(*this, state, begin, end);
      const auto change_of = [&](State s) { return view(&change[(s - 1) * n_ + begin], chunk.n); };
      for (std::size_t s = 1; s < states(); ++s) change_of(static_cast<State>(s)).setZero();
      for_transitions(rates, chunk, [&](State from, State to, const auto& rate) {
        const auto flux = (rate * chunk[from]).matrix();
        if (from != kSusceptible) change_of(from) -= flux;
        if (to != kSusceptible) change_of(to) += flux;
      });
      for (const Transition& step : spontaneous_) {
        if (trickle_ > 0 && infected_[step.from]) change_of(step.from).array() += trickle_;
      }
    });
  }

  // The largest rate at which any node leaves any state.
  double fastest_rate(const TheoryRates& rates, const Vector& state) {
    find_forces(state);
    team_.for_chunks(n_, [&](std::size_t begin, std::size_t end) {
      const Chunk chunk(*this, state, begin, end);
      Eigen::MatrixXd exits = Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(chunk.n),
                                                    static_cast<Eigen::Index>(states()));
      for_transitions(rates, chunk, [&](State from, State /*to*/, const auto& rate) {
        exits.col(from).array() += rate;
      });
      view(&work_[begin], chunk.n) = exits.rowwise().maxCoeff();
    });
    return team_.largest(n_, [&](std::size_t i) { return work_[i]; });
  }

  double slowest_spontaneous_rate() const {
    double slowest = std::numeric_limits<double>::infinity();
    for (const Transition& step : spontaneous_) {
      for (std::size_t i = 0; i < std::max<std::size_t>(step.by_node.size(), 1); ++i) {
        slowest = std::min(slowest, step.rate_at(i));
      }
    }
    return slowest;
  }

 private:
  using RowValues = Eigen::Map<const Eigen::ArrayXd>;

  // The chances of each state in some rows.
  struct Chunk {
    std::size_t begin, n, stride;
    const double* others;
    std::array<double, Team::kChunk> susceptible;

    Chunk(const TableFlow& flow, const Vector& state, std::size_t first, std::size_t end)
        : begin(first), n(end - first), stride(flow.n_), others(&state[first]) {
      auto rest = view(susceptible.data(), n).array();
      rest = 1 - (*this)[1];
      for (std::size_t s = 2; s < flow.states(); ++s) rest -= (*this)[s];
    }

    RowValues operator[](std::size_t s) const {
      return {s == kSusceptible ? susceptible.data() : others + (s - 1) * stride,
              static_cast<Eigen::Index>(n)};
    }
    RowValues of(const double* x) const { return {x + begin, static_cast<Eigen::Index>(n)}; }
  };

  // Calls visit(from, to, the rate in each row) on each transition.
  template <class Visit>
  void for_transitions(const TheoryRates& rates, const Chunk& chunk, const Visit& visit) const {
    const auto everywhere = [&](double rate) {
      return Eigen::ArrayXd::Constant(static_cast<Eigen::Index>(chunk.n), rate);
    };
    for (const Transition& step : spontaneous_) {
      if (step.by_node.empty()) {
        visit(step.from, step.to, everywhere(step.rate));
      } else {
        visit(step.from, step.to, step.rate * chunk.of(step.by_node.data()));
      }
    }
    for (const InducedStep& step : induced_) {
      visit(step.from, step.to,
            rates.lambda * step.rate * chunk.of(contacts_.receiving.data()) *
                chunk.of(forces_[step.channel].data()));
    }
    if (rates.self_activation > 0) visit(kSusceptible, seed_, everywhere(rates.self_activation));
  }

  void find_forces(const Vector& state) {
    for (std::size_t c = 0; c < profiles_.size(); ++c) {
      team_.for_chunks(n_, [&](std::size_t begin, std::size_t end) {
        const Chunk chunk(*this, state, begin, end);
        auto sent = view(&work_[begin], chunk.n).array();
        sent.setZero();
        for (std::size_t s = 0; s < states(); ++s) {
          if (profiles_[c][s] == 0) continue;
          sent += profiles_[c][s] * chunk[s] * chunk.of(contacts_.sending.data());
        }
      });
      contacts_.matrix.multiply(work_.data(), forces_[c].data(), team_);
    }
  }

  const Contacts& contacts_;
  const std::vector<Profile>& profiles_;
  const std::vector<InducedStep>& induced_;
  const Team& team_;
  std::size_t n_;
  std::vector<bool> infected_;
  State seed_;
  std::vector<Transition> spontaneous_;  // with `by_node` in the order of the rows
  std::vector<Vector> forces_;           // by channel, but for the factor `receiving`
  Vector work_;
  double trickle_ = 0;
};

}  // namespace metastable::mean_field
