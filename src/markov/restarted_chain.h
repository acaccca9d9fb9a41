// The full generator, as a restart rule changes it.
#pragma once

#include "markov/cell_epidemic.h"
#include "markov/configurations.h"

namespace metastable::markov {

// Under `kAtHub` a configuration with no one infected has one move, which infects the hub. Its rate
// does not matter, as the time spent there is left out of the law.
class RestartedChain {
 public:
  RestartedChain(const CellEpidemic& epidemic, const Configurations& space, Restart restart,
                 int hub)
      : epidemic_(epidemic), space_(space), restart_(restart), hub_(hub) {}

  const CellEpidemic& epidemic() const { return epidemic_; }
  const Configurations& space() const { return space_; }

  // Whether the chain goes on from a configuration.
  bool holds(Code code) const {
    return restart_ == Restart::kAtHub || restart_ == Restart::kNever || space_.infected(code) > 0;
  }

  // Calls visit(target, rate, move).
  template <class Visit>
  void for_each_target(Code code, const Visit& visit) const {
    if (restart_ == Restart::kAtHub && space_.infected(code) == 0) {
      visit(with_hub_in(code, seed()), 1.0, Move{1, 0, 0, static_cast<std::uint8_t>(hub_), true});
    } else if (restart_ == Restart::kReflect && space_.infected(code) == 1) {
      space_.for_each_target(code, [&](Code target, double rate, const Move& move) {
        if (space_.infected(target) > 0) visit(target, rate, move);
      });
    } else {
      space_.for_each_target(code, visit);
    }
  }

  // Calls visit(source, rate), also for sources that the chain does not hold.
  template <class Visit>
  void for_each_source(Code code, const Visit& visit) const {
    if (restart_ != Restart::kAtHub || space_.infected(code) > 1) {
      space_.for_each_source(code, [&](Code from, double rate, const Move&) { visit(from, rate); });
      return;
    }
    space_.for_each_source(code, [&](Code source, double rate, const Move&) {
      if (space_.infected(source) > 0) visit(source, rate);
    });
    if (space_.stage(code, hub_) != seed()) return;
    for (int stage = 0; stage < epidemic_.stages(); ++stage) {
      if (!epidemic_.model.infected[stage]) visit(with_hub_in(code, stage), 1.0);
    }
  }

 private:
  State seed() const { return epidemic_.model.seeds.front(); }

  Code with_hub_in(Code code, int stage) const {
    return code + (stage - space_.stage(code, hub_)) * space_.stride(hub_);
  }

  const CellEpidemic& epidemic_;
  const Configurations& space_;
  Restart restart_;
  int hub_;
};

}  // namespace metastable::markov
