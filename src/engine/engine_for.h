// Joins a substrate to its event loop and the sweep: the one place where they are instantiated.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/engine.h"
#include "engine/event_loop.h"
#include "engine/sweep_on.h"
#include "engine/temporal_loop.h"

namespace metastable {

template <class Substrate>
class EngineFor final : public Engine {
 public:
  // A run stops with an error once more than `max_nodes` are not susceptible.
  EngineFor(Substrate substrate, const Model& table, std::size_t max_nodes = SIZE_MAX)
      : Engine(table),
        substrate_(std::move(substrate)),
        kinetics_(table, substrate_),
        max_nodes_(max_nodes) {}

  std::uint64_t size() const override { return substrate_.size(); }
  std::size_t id_count() const override { return substrate_.id_count(); }
  NodeId id_of(std::uint64_t place) const override { return substrate_.id_of(place); }
  NodeId id_of_rank(std::uint64_t rank) const override { return substrate_.id_of_rank(rank); }
  std::uint64_t place_of(NodeId id) const override {
    return substrate_.place_of(static_cast<typename Substrate::Id>(id));
  }
  double period() const override {
    if constexpr (kTemporal) return substrate_.period();
    return 0;
  }
  Rates rates(double lambda, double self_activation) const override {
    return {substrate_.groups(), kinetics_, lambda, self_activation};
  }
  std::unique_ptr<Process> new_process(const Rates& rates) const override {
    if constexpr (kTemporal) {
      return std::make_unique<TemporalLoop>(substrate_, rates);
    } else if (is_lean(rates)) {
      return std::make_unique<EventLoop<Substrate, false>>(substrate_, rates, max_nodes_);
    } else {
      return std::make_unique<EventLoop<Substrate, true>>(substrate_, rates, max_nodes_);
    }
  }
  Luck luck(const Rates& rates) const override {
    if constexpr (std::is_base_of_v<GroupedNodes, Substrate> && !kTemporal) {
      bool known = is_lean(rates);
      if constexpr (!Substrate::kListed) known &= substrate_.aims_by_degree();
      if (!known) return {};
      std::call_once(worths_made_, [&] { worths_.emplace(substrate_); });
      const Kinetics::Row& infected = kinetics_.row[1];
      return worths_->luck(infected.own / (rates.lambda * infected.drive));
    }
    return {};
  }
  std::unique_ptr<Sweep> new_sweep(const std::vector<double>& lambdas) const override {
    if constexpr (kTemporal) {
      throw InputError("On a temporal network, each lambda needs outbreaks of its own.");
    } else {
      return std::make_unique<SweepOn<Substrate>>(substrate_, kinetics_, lambdas, max_nodes_);
    }
  }

 private:
  static constexpr bool kTemporal = std::is_same_v<Substrate, TemporalSubstrate>;

  bool is_lean(const Rates& rates) const {
    return kinetics_.is_plain() && rates.spontaneous.ceiling == 0;
  }

  Substrate substrate_;
  Kinetics kinetics_;
  std::size_t max_nodes_;
  mutable std::once_flag worths_made_;
  mutable std::optional<Worths> worths_;
};

}  // namespace metastable
