// The event loop of every model on every static substrate. `rates.h` explains classes and turns.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#include "engine/cumulative_rates.h"
#include "engine/node_addresses.h"
#include "engine/node_sets.h"
#include "engine/process.h"
#include "engine/rates.h"
#include "engine/ring.h"
#include "support/exponential.h"

namespace metastable {

// What a node will do on its next turn is drawn when it enters a state or has just had a turn. That
// is exact, since the choice depends on nothing else and nothing looks at it before the turn. It
// lets the link travel from memory while other nodes take their turns.
//
// The nodes that take turns are the members: those that are not susceptible, or under `lists_all`
// all. Without kGeneral the table must be plain and have no field, so that no state is looked up.
template <class Substrate, bool kGeneral>
class EventLoop final : public Process {
 public:
  EventLoop(const Substrate& substrate, const Rates& rates, std::size_t max_nodes)
      : substrate_(substrate),
        rates_(rates),
        kinetics_(*rates.kinetics),
        max_nodes_(max_nodes),
        classes_(rates.classes),
        members_(substrate),
        addresses_(substrate, kinetics_.changes_members) {
    for (State state = 0; state < kinetics_.field; ++state) {
      const Kinetics::Row& row = kinetics_.row[state];
      const bool graded = !row.own_by_node.empty();
      lookup_[state] = {rates.group[state].data(),
                        graded ? rates.graded[state].data() : nullptr,
                        &row.own_by_node,
                        row.drive > 0 ? SIZE_MAX : 0,
                        kinetics_.infected[state],
                        graded ? Kinetics::kUnsure : row.next,
                        kinetics_.sure_effect(state, kSusceptible)};
    }
    for (State state = kinetics_.field; state-- > 0;) {
      if (lookup_[state].graded != nullptr) entry_grades_ = lookup_[state].grades->by_id();
    }
    lookup_[kinetics_.field].after_attempt = Kinetics::kUnsure;
    make_room();
    restore({});
  }

  std::size_t count(State state) const override { return kGeneral ? count_[state] : infected_; }

  bool is_susceptible(NodeId node) const override {
    const auto id = static_cast<Id>(node);
    return lists_all() ? state_of(*addresses_.find(id)) == kSusceptible : !members_.contains(id);
  }

  void put(NodeId node, State state) override {
    const auto id = static_cast<Id>(node);
    if (members_.contains(id)) {
      if (!kGeneral) return;
      const Turn found = find(id);
      if (is_infected(state_of(*found.member))) return;
      --count_[state_of(*found.member)];
      dismiss(found);
      members_.erase(id);
    }
    admit(id, state);
  }

  void restore(const Configuration& configuration) override {
    for_each_member([&](const Member& member) { members_.erase(member.node); });
    for (std::size_t c = 0; c < classes_; ++c) class_[c].clear();
    addresses_.clear();
    infected_ = 0;
    if (kGeneral) std::fill_n(count_.begin(), kinetics_.field, 0);
    for (std::size_t i = 0; i < configuration.nodes.size(); ++i) {
      admit(static_cast<Id>(configuration.nodes[i]), kGeneral ? configuration.state(i) : 1);
    }
    for (std::uint64_t rank = 0; lists_all() && rank < substrate_.size(); ++rank) {
      const Id id = substrate_.id_of_rank(rank);
      if (!members_.contains(id)) admit(id, kSusceptible);
    }
  }

  void save(Configuration& configuration) const override {
    std::size_t size = 0, next_infected = 0, next_other = infected_;
    for (State state = 1; state < kinetics_.field; ++state) size += count(state);
    configuration.nodes.resize(size);
    configuration.states.resize(kGeneral ? size : 0);
    configuration.infected = infected_;
    for_each_member([&](const Member& member) {
      const State state = state_of(member);
      if (state == kSusceptible) return;
      const std::size_t i = is_infected(state) ? next_infected++ : next_other++;
      configuration.nodes[i] = member.node;
      if (kGeneral) configuration.states[i] = state;
    });
  }

  double next_turn(double now, bool sampled) override {
    const std::uint64_t total = total_rate();
    if (total == 0) return std::numeric_limits<double>::infinity();
    const double wait = sampled ? Ziggurat::shared().draw(random) : 1;
    return now + wait / (rates_.unit * static_cast<double>(total));
  }

  void advance(TurnLog& turn_log, double deadline) override {
    if (room_ < TurnLog::kBatch) make_room();
    const std::size_t taken = take_turns(turn_log, deadline);
    turn_log.turns += taken;
    room_ -= taken;
    follow_links();
  }

 private:
  using Id = typename Substrate::Id;
  using Link = typename Substrate::Link;
  static constexpr bool kDense = std::is_base_of_v<GroupedNodes, Substrate>;

  // `target` is the node itself for a spontaneous transition, kNobody for an idle turn, and for an
  // attempt its victim, or kUnknown until `link` has been followed.
  struct PlainMember {
    Id node, target;
    Link link;
  };
  struct GeneralMember : PlainMember {
    std::uint32_t state : 8, rank : 8, grade : 8;
  };
  // What the loop needs of a state on every turn.
  struct Lookup {
    const GroupRates* rates;    // by group, unless the state is graded
    const GradedGroup* graded;  // by group, or null
    const RateGrades* grades;
    std::size_t group_mask;  // 0 if it makes no attempts: one entry then serves all, and the cache
    int infected;
    State after_own, after_attempt;  // on a susceptible node; each may be `kUnsure`
  };
  using Member = std::conditional_t<kGeneral, GeneralMember, PlainMember>;
  struct Turn {
    Member* member;    // null for a turn of the field
    std::size_t rank;  // of its class
  };

  static State state_of([[maybe_unused]] const Member& member) {
    if constexpr (kGeneral) return member.state;
    return 1;
  }
  bool is_infected(State state) const { return (kGeneral ? lookup_[state].infected : state) != 0; }
  bool lists_all() const { return kGeneral && kinetics_.lists_all; }
  bool keeps_addresses() const { return kGeneral && rarely(kinetics_.changes_members); }

  std::size_t take_turns(TurnLog& turn_log, double deadline) {
    if constexpr (kDense && !kGeneral) {
      if (turn_log.luck.worth != nullptr) return choose_loop<true>(turn_log, deadline);
    }
    return choose_loop<false>(turn_log, deadline);
  }

  // Lean versions of the loop serve the commonest cases.
  template <bool kLuck>
  std::size_t choose_loop(TurnLog& turn_log, double deadline) {
    constexpr std::size_t kFew = Rates::kFewClasses;
    if constexpr (!kGeneral) {
      if (classes_ == 1) return loop<1, kLuck>(turn_log, deadline);
      if (classes_ == 2) return loop<2, kLuck>(turn_log, deadline);
    }
    if (CumulativeRates<kFew>::holds(rates_, total_rate(), TurnLog::kBatch)) {
      return loop<kFew, kLuck>(turn_log, deadline);
    }
    return loop<0, kLuck>(turn_log, deadline);
  }

  // kClasses chooses the `CumulativeRates`, and kLuck whether the log gets the turns' luck.
  //
  // Whose turn comes next is drawn one turn early, so that the processor need not wait for it. The
  // draw is then amended for what this turn changed, which leaves it exactly in proportion to the
  // new rates: it is made again if it fell on a member that left, and passes to a newcomer with
  // that node's share of the total. A node that changes its state does both.
  //
  // In a large translation unit, compilers inline all that it calls only if they are told to.
  template <std::size_t kClasses, bool kLuck>
  [[gnu::flatten, gnu::noinline]] std::size_t loop(TurnLog& turn_log, double deadline) {
    const Ziggurat& exponential = Ziggurat::shared();
    const double time_unit = 1 / rates_.unit, began = turn_log.clock;
    Burst stream(random);
    CumulativeRates<kClasses> cumulative(rates_);
    for (std::size_t c = 0; c < classes_; ++c) cumulative.add(c, class_[c].size());
    if (kGeneral) cumulative.total += rates_.spontaneous.ceiling;
    std::size_t cell = infected_ - turn_log.lowest, left = turn_log.batch;
    double clock = began;
    Member** aimed = aimed_[parity_].data();
    turn_log.n_flips = 0;
    turn_log.extinct = false;

    const auto draw = [&] { return draw_turn(cumulative, stream.bits()); };
    Turn next = draw();
    const auto leave = [&](const Turn& turn) {
      cumulative.add(turn.rank, -1);
      const Member* moved = dismiss(turn);
      if (rarely((next.member == turn.member) | (next.member == moved))) {
        next = next.member != turn.member ? turn : cumulative.total > 0 ? draw() : Turn{};
      }
    };
    // Returns whether the last infected node has recovered.
    const auto enter = [&](Id node, State from, State to) {
      if (to == kSusceptible && !lists_all()) {
        members_.erase(node);
      } else {
        const std::uint64_t before = cumulative.total;
        const Turn newcomer = enlist<kClasses>(node, to, stream.bits());
        cumulative.add(newcomer.rank, 1);
        if (rarely(multiply_high(stream.bits(), cumulative.total) >= before)) {
          keep_branch();
          next = newcomer;
        }
        *aimed++ = newcomer.member;
      }
      if (kGeneral) recount(from, to, turn_log.time_in, clock - began);
      const int rise = int{is_infected(to)} - int{is_infected(from)};
      cell += rise;
      turn_log.infections += rise > 0;
      if (rarely(turn_log.keep_flips) && rise != 0) {
        turn_log.flips[turn_log.n_flips++] = {node, clock, rise > 0};
      }
      if (!rarely((cell + turn_log.lowest == 0) & (rise < 0))) return false;
      turn_log.last_recovered = node;
      turn_log.last_state = from;
      return turn_log.extinct = true;
    };

    do {
      --left;
      const Turn turn = std::exchange(next, draw());
      Member* const member = turn.member;
      const bool of_field = kGeneral && rarely(member == nullptr);
      const State state = of_field ? kinetics_.field : state_of(*member);
      if (!of_field && member->target == member->node) {
        const Id node = member->node;
        if constexpr (kLuck) turn_log.luck_at[cell] += turn_log.luck.of_recovery(substrate_, node);
        leave(turn);
        if (enter(node, state, after_own(state, node, stream))) break;
      } else {
        const Id target = of_field ? field_target(turn_log) : victim(*member);
        if constexpr (kLuck)
          turn_log.luck_at[cell] += turn_log.luck.of_attempt(substrate_, member->node, target);
        if (!of_field) {
          turn_log.idle_turns += member->target == kNobody;
          plan(*member, stream.bits());
          *aimed++ = member;
        }
        if (!members_.contains(target)) {
          const State to = after_attempt(state, stream);
          if (to != kSusceptible) enter(target, kSusceptible, to);
        } else if (keeps_addresses() && target != kNobody) {
          const Turn hit = find(target);
          const State from = state_of(*hit.member);
          const State to = kinetics_.after_attempt(state, from, stream);
          if (to != from) leave(hit);
          if (to != from && enter(target, from, to)) break;
        }
      }
      double wait = time_unit / static_cast<double>(static_cast<std::int64_t>(cumulative.total));
      if (rarely(turn_log.sampled)) wait *= exponential.draw(stream);
      turn_log.time_at[cell] += wait;
      clock += wait;
    } while (left > 0 && clock <= deadline);

    for (State s = 1; kGeneral && turn_log.time_in != nullptr && s < kinetics_.field; ++s) {
      turn_log.time_in[s] += static_cast<double>(count_[s]) * (clock - began);
    }
    infected_ = cell + turn_log.lowest;
    turn_log.clock = clock;
    n_aimed_[parity_] = aimed - aimed_[parity_].data();
    return turn_log.batch - left;
  }

  // The upper bits choose the class, and the lower ones its member. Past the last class lies the
  // field.
  template <std::size_t kClasses>
  Turn draw_turn(const CumulativeRates<kClasses>& cumulative, std::uint64_t bits) {
    const std::size_t rank = cumulative.rank_at(multiply_high(bits, cumulative.total));
    if (kGeneral && rarely(rank >= classes_)) return {};
    Ring<Member>& members = class_[rank];
    Member* const member = &members[multiply_high(swap_halves(bits), members.size())];
    __builtin_prefetch(member);
    return {member, rank};
  }

  // The time in a state is taken as if its last count had held all along. This mends that for one
  // change, `since` the batch began.
  void recount(State from, State to, double* time_in, double since) {
    --count_[from];
    ++count_[to];
    if (time_in == nullptr) return;
    time_in[from] += since;
    time_in[to] -= since;
  }

  Id field_target(TurnLog& turn_log) {
    const bool idle = random.bits() >= rates_.spontaneous.act;
    turn_log.idle_turns += idle;
    return idle ? kNobody : substrate_.id_of(random.below(substrate_.size()));
  }

  State after_own(State state, Id node, Burst& stream) const {
    if (!kGeneral) return kSusceptible;
    if (lookup_[state].after_own != Kinetics::kUnsure) return lookup_[state].after_own;
    return kinetics_.after_own(
        state, node, [&] { return substrate_.place_of(node); }, stream);
  }

  State after_attempt(State by, Burst& stream) const {
    if (!kGeneral) return 1;
    if (lookup_[by].after_attempt != Kinetics::kUnsure) return lookup_[by].after_attempt;
    return kinetics_.after_attempt(by, kSusceptible, stream);
  }

  const GroupRates& group_rates(Id node, State state) const {
    const Lookup& of_state = lookup_[state];
    return of_state.rates[substrate_.group_of(node) & (kGeneral ? of_state.group_mask : SIZE_MAX)];
  }

  template <std::size_t kClasses = 0>
  Turn enlist(Id node, State state, std::uint64_t bits) {
    members_.insert(node);
    if constexpr (kGeneral) {
      const Lookup& of_state = lookup_[state];
      const bool graded = of_state.graded != nullptr;
      const std::uint32_t grade = graded ? of_state.grades->by_id()[node] : 0;
      const std::uint32_t rank = graded ? rates_.rank_of(of_state.graded[substrate_.group_of(node)],
                                                         of_state.grades->top(grade))
                                        : group_rates(node, state).rank;
      Member& member = class_[rank].add();
      member = {{node, kNobody, 0}, state, rank, grade};
      if (keeps_addresses()) addresses_.set(node, &member);
      plan(member, bits);
      return {&member, rank};
    } else {
      const GroupRates& rates = group_rates(node, state);
      const std::size_t rank = kClasses == 1 ? 0 : rates.rank;
      Member& member = class_[rank].add();
      member.node = node;
      plan(member, rates, bits);
      return {&member, rank};
    }
  }

  // Takes a member out of its class. Returns the old address of the one that takes its place.
  const Member* dismiss(const Turn& turn) {
    if (keeps_addresses()) addresses_.forget(turn.member->node);
    const Member* moved = class_[turn.rank].remove(*turn.member);
    if (keeps_addresses() && moved != turn.member) addresses_.set(turn.member->node, turn.member);
    return moved;
  }

  // `enlist()`, from outside the loop.
  void admit(Id node, State state) {
    if (room_ == 0) make_room();
    --room_;
    infected_ += is_infected(state);
    if (kGeneral) ++count_[state];
    enlist(node, state, random.bits());
  }

  // The node must be a member. Without addresses, the search begins with the latest to join.
  Turn find(Id node) {
    if constexpr (kGeneral) {
      if (Member* member = keeps_addresses() ? addresses_.find(node) : nullptr) {
        return {member, member->rank};
      }
    }
    return search(node);
  }

  [[gnu::noinline]] Turn search(Id node) {
    for (std::size_t back = 1;; ++back) {
      for (std::size_t c = 0; c < classes_; ++c) {
        const std::size_t size = class_[c].size();
        if (back <= size && class_[c][size - back].node == node)
          return {&class_[c][size - back], c};
      }
    }
  }

  // Draws the member's next turn.
  void plan(Member& member, std::uint64_t bits) const {
    if constexpr (kGeneral) {
      if (const Lookup& of_state = lookup_[member.state]; of_state.graded != nullptr) {
        const GradedGroup& group = of_state.graded[substrate_.group_of(member.node)];
        return plan(member, rates_.of_node(group, of_state.grades->top(member.grade), member.rank),
                    bits);
      }
    }
    plan(member, group_rates(member.node, state_of(member)), bits);
  }

  // Masks stand in for branches, which no processor could predict.
  void plan(Member& member, const GroupRates& group, std::uint64_t bits) const {
    const bool changes = bits < group.own;
    const bool attempts = !changes & (bits < group.act);
    const Link link = substrate_.aim(member.node, group.base, group.degree, swap_halves(bits));
    member.link = link & -static_cast<Link>(attempts);
    member.target = (member.node & -static_cast<Id>(changes)) | attempts * kUnknown;
    substrate_.prefetch(member.link & eager_);
  }

  Id victim(const Member& member) const {
    const bool unknown = member.target == kUnknown;
    if constexpr (Substrate::kStored) {
      const Id mask = -static_cast<Id>(unknown);
      return (substrate_.follow(member.node, member.link) & mask) | (member.target & ~mask);
    }
    return unknown ? substrate_.follow(member.node, member.link) : member.target;
  }

  // Follows the links of the batch before last, which have arrived by now. In a large outbreak
  // they would have left the cache again before their turn. Doing so early changes no result.
  // In a still larger one few links are needed that soon, so a whole batch of them is fetched at
  // once, which lets the translations of their addresses overlap.
  void follow_links() {
    if constexpr (Substrate::kStored) {
      for (std::size_t i = 0; eager_ == 0 && i < n_aimed_[parity_]; ++i) {
        substrate_.prefetch(aimed_[parity_][i]->link);
      }
      eager_ = infected_ > 10 * TurnLog::kBatch ? 0 : ~Link{0};
      parity_ ^= 1;
      if (infected_ < 2 * TurnLog::kBatch) return;
      for (std::size_t i = 0; i < n_aimed_[parity_]; ++i) {
        Member& member = *aimed_[parity_][i];
        member.target = victim(member);
        member.link = 0;
        members_.prefetch(member.target);
        if (kGeneral && entry_grades_ != nullptr) __builtin_prefetch(entry_grades_ + member.target);
      }
    }
  }

  // Lets every class take in several batches of newcomers without a check.
  void make_room() {
    room_ = 2 * TurnLog::kBatch;
    std::size_t nodes = 0;
    for (std::size_t c = 0; c < classes_; ++c) nodes += class_[c].size();
    require_outbreak_fits(nodes, max_nodes_);
    members_.reserve(nodes + room_);
    for (std::size_t c = 0; c < classes_; ++c) {
      Ring<Member>& ring = class_[c];
      if (!ring.make_room(room_)) continue;
      n_aimed_ = {};
      for (std::size_t i = 0; keeps_addresses() && i < ring.size(); ++i) {
        addresses_.set(ring[i].node, &ring[i]);
      }
    }
  }

  template <class Visit>
  void for_each_member(const Visit& visit) const {
    for (std::size_t c = 0; c < classes_; ++c) {
      const Ring<Member>& members = class_[c];
      for (std::size_t i = 0; i < members.size(); ++i) visit(members[i]);
    }
  }

  std::uint64_t total_rate() const {
    std::uint64_t rate = rates_.spontaneous.ceiling;
    for (std::size_t c = 0; c < classes_; ++c) rate += class_[c].size() * rates_.ceiling[c];
    return rate;
  }

  static bool rarely(bool condition) { return __builtin_expect(condition, 0) != 0; }
  // Stops the compiler from making a conditional move, for which the next turn would have to wait.
  static void keep_branch() { __asm__ volatile(""); }
  static std::uint64_t swap_halves(std::uint64_t bits) { return bits << 32 | bits >> 32; }

  const Substrate& substrate_;
  const Rates& rates_;
  const Kinetics& kinetics_;
  std::array<Lookup, kGeneral ? Model::kMostStates + 1 : 3> lookup_{};
  const std::uint8_t* entry_grades_ = nullptr;  // of the first graded state, which victims enter
  std::size_t max_nodes_, classes_, room_ = 0;
  NodeSetFor<Substrate> members_;
  NodeAddresses<Member, kDense> addresses_;
  std::array<Ring<Member>, Rates::kMaxClasses> class_;
  // By state. That of the susceptible state means nothing.
  std::array<std::size_t, kGeneral ? Model::kMostStates : 1> count_{};
  // The members that drew a turn in this batch and in the one before.
  std::array<std::array<Member*, 2 * TurnLog::kBatch>, 2> aimed_{};
  std::array<std::size_t, 2> n_aimed_{};
  std::size_t parity_ = 0;
  Link eager_ = ~Link{0};  // a mask: zero while links are fetched by the batch
};

}  // namespace metastable
