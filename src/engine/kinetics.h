// A model's table, sorted by what the event loop asks: how fast a node in a state acts, and what
// comes of it. Nothing here depends on lambda.
//
// A node acts on its neighbours through attempts, at the `drive` of its state times lambda: the
// fastest that it could change any neighbour. An attempt takes effect with the share of that rate
// that the table has for the neighbour's state.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "engine/rate_grades.h"
#include "support/model.h"
#include "support/random.h"

namespace metastable {

class Kinetics {
 public:
  static constexpr State kUnsure = UINT8_MAX;

  struct Row {
    double own = 0, drive = 0;  // `own` is the sum of the spontaneous rates,
    RateGrades own_by_node;     // unless this has it
    State next = kUnsure;       // what they lead to, if that needs no draw
    std::vector<Transition> exits;
  };

  // The spontaneous field makes its attempts as a state past the last would.
  const State field;
  std::vector<Row> row;  // by state
  std::vector<std::uint8_t> infected;
  // Whether susceptible nodes act, and so must take turns as all others do.
  bool lists_all = false;
  // Whether an attempt can change a node that takes turns, which must then be found.
  bool changes_members = false;

  template <class Substrate>
  Kinetics(const Model& model, const Substrate& substrate)
      : field(static_cast<State>(model.states())),
        row(model.states()),
        infected(model.infected.begin(), model.infected.end()),
        effects_((model.states() + 1) * model.states()) {
    for (const Transition& transition : model.transitions) {
      if (transition.induced()) {
        effect(transition.by, transition.from).add(transition.to, transition.rate);
      } else {
        row[transition.from].exits.push_back(transition);
      }
      lists_all |= (transition.induced() ? transition.by : transition.from) == kSusceptible;
      changes_members |= transition.induced() && transition.from != kSusceptible;
    }
    changes_members |= lists_all;
    effect(field, kSusceptible).add(model.seeds[0], 1);
    keep_infected_busy();
    for (State state = 0; state <= field; ++state) {
      double drive = 0;
      for (State on = 0; on < field; ++on) drive = std::max(drive, effect(state, on).total());
      for (State on = 0; on < field; ++on) effect(state, on).normalise(on, drive);
      if (state == field) break;
      row[state].drive = drive;
      sum_exits(row[state], substrate);
    }
  }

  // Whether nodes only pass between susceptible and infected, all at the same rates.
  bool is_plain() const {
    return field == 2 && infected[1] != 0 && !changes_members && row[1].own_by_node.empty() &&
           row[1].exits.size() == 1 && row[1].exits[0].to == kSusceptible && row[1].drive > 0;
  }

  // The state in which a spontaneous turn leaves the node with this id. `place()` gives its place.
  template <class Place>
  State after_own(State state, std::size_t id, const Place& place, Burst& stream) const {
    const Row& r = row[state];
    if (!r.own_by_node.empty() && !r.own_by_node.keeps(id, uniform(stream.bits()))) return state;
    return r.next != kUnsure ? r.next : draw_exit(r.exits, place(), stream.bits());
  }

  // Makes `state` the next one of a node that is left alone, and returns the rate of that step.
  template <class Place>
  double leave(State& state, const Place& place, Burst& stream) const {
    const Row& r = row[state];
    const std::size_t at = r.own_by_node.empty() ? 0 : place();
    state = r.next != kUnsure ? r.next : draw_exit(r.exits, at, stream.bits());
    return r.own_by_node.empty() ? r.own : total_rate(r.exits, at);
  }

  // By state: whether a node that is left alone acts on others, at once or later.
  std::vector<std::uint8_t> may_act() const {
    std::vector<std::uint8_t> acts(field);
    for (State round = 0; round < field; ++round) {
      for (State state = 0; state < field; ++state) {
        acts[state] |= row[state].drive > 0;
        for (const Transition& exit : row[state].exits) acts[state] |= acts[exit.to];
      }
    }
    return acts;
  }

  State sure_effect(State by, State target) const { return effects_[by * field + target].sure; }

  // The state in which an attempt leaves its target.
  State after_attempt(State by, State target, Burst& stream) const {
    const Effect& found = effects_[by * field + target];
    return found.sure != kUnsure ? found.sure : found.draw(target, stream.bits());
  }

 private:
  static double uniform(std::uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

  struct Effect {
    State sure = kUnsure;
    std::vector<std::pair<double, State>> ends;  // of the outcomes' rates, laid end to end

    double total() const { return ends.empty() ? 0 : ends.back().first; }
    void add(State to, double rate) { ends.emplace_back(total() + rate, to); }
    // Turns rates into probabilities.
    void normalise(State unchanged, double drive) {
      if (ends.empty()) sure = unchanged;
      if (ends.size() == 1 && total() == drive) sure = ends[0].second;
      for (auto& end : ends) end.first /= drive;
    }
    [[gnu::noinline]] State draw(State unchanged, std::uint64_t bits) const {
      for (const auto& [end, to] : ends) {
        if (uniform(bits) < end) return to;
      }
      return unchanged;
    }
  };

  Effect& effect(State by, State target) { return effects_[by * field + target]; }

  static double total_rate(const std::vector<Transition>& exits, std::size_t place) {
    double total = 0;
    for (const Transition& exit : exits) total += exit.rate_at(place);
    return total;
  }

  [[gnu::noinline]] static State draw_exit(const std::vector<Transition>& exits, std::size_t place,
                                           std::uint64_t bits) {
    double point = total_rate(exits, place) * uniform(bits);
    for (const Transition& exit : exits) {
      point -= exit.rate_at(place);
      if (point < 0) return exit.to;
    }
    return exits.back().to;
  }

  // An infected state with no spontaneous exit gets one into itself. Events then go on for as long
  // as anyone is infected, so that a budget of them ends every run.
  void keep_infected_busy() {
    double slowest = std::numeric_limits<double>::infinity();
    for (const Row& r : row) {
      for (const Transition& exit : r.exits) slowest = std::min(slowest, exit.rate_at(0));
    }
    for (State state = 0; state < field; ++state) {
      if (infected[state] == 0 || !row[state].exits.empty()) continue;
      const double rate = slowest < std::numeric_limits<double>::infinity() ? slowest : 1;
      row[state].exits.push_back({state, state, Transition::kSpontaneous, rate});
    }
  }

  template <class Substrate>
  static void sum_exits(Row& r, const Substrate& substrate) {
    if (r.exits.size() == 1) r.next = r.exits[0].to;
    const auto varies = [](const Transition& exit) { return !exit.by_node.empty(); };
    if (std::none_of(r.exits.begin(), r.exits.end(), varies)) {
      for (const Transition& exit : r.exits) r.own += exit.rate;
      return;
    }
    std::vector<double> by_id(substrate.id_count());
    for (const Transition& exit : r.exits) {
      for (std::uint64_t place = 0; place < substrate.size(); ++place) {
        by_id[substrate.id_of(place)] += exit.rate_at(place);
      }
    }
    r.own_by_node = RateGrades(std::move(by_id));
  }

  std::vector<Effect> effects_;  // by the acting state, and then the target's
};

}  // namespace metastable
