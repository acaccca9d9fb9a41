// The one event loop, for every model on every substrate. `rates.h` explains classes and turns.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/cumulative_rates.h"
#include "engine/node_sets.h"
#include "engine/process.h"
#include "engine/rates.h"
#include "engine/ring.h"
#include "support/error.h"
#include "support/exponential.h"

namespace metastable {

// What a node will do on its next turn is drawn when it is infected or has just had a turn. That
// is exact, since the choice depends on nothing else and nothing looks at it before the turn. It
// lets the link travel from memory while other nodes take their turns.
template <class Substrate>
class EventLoop final : public Process {
 public:
  EventLoop(const Substrate& substrate, const Rates& rates, std::size_t max_nodes)
      : substrate_(substrate),
        rates_(rates),
        max_nodes_(max_nodes),
        classes_(rates.classes),
        has_others_(rates.model.has_immunity() || rates.spontaneous.ceiling > 0),
        blocked_(substrate) {
    make_room();
  }

  std::size_t immune() const override { return immune_.size(); }

  void infect(NodeId node) override {
    const auto id = static_cast<Id>(node);
    if (room_ == 0) make_room();
    if (blocked_.contains(id) && !end_immunity(id)) return;
    --room_;
    ++infected_;
    enlist(id, random.bits());
  }

  void restore(const Configuration& configuration) override {
    for_each_node([&](Id id) { blocked_.erase(id); });
    for (std::size_t c = 0; c < classes_; ++c) class_[c].clear();
    immune_.clear();
    infected_ = 0;
    for (std::size_t i = 0; i < configuration.infected; ++i) infect(configuration.nodes[i]);
    blocked_.reserve(configuration.nodes.size() + room_);
    for (std::size_t i = configuration.infected; i < configuration.nodes.size(); ++i) {
      immune_.push_back(static_cast<Id>(configuration.nodes[i]));
      blocked_.insert(immune_.back());
    }
  }

  void save(Configuration& configuration) const override {
    configuration.nodes.resize(infected_ + immune_.size());
    configuration.infected = infected_;
    NodeId* next = configuration.nodes.data();
    for_each_node([&](Id id) { *next++ = id; });
  }

  double waiting_time(bool sampled) override {
    const std::uint64_t total = infected_rate() + other_rate();
    if (total == 0) return std::numeric_limits<double>::infinity();
    return (sampled ? ziggurat().draw(random) : 1) / (rates_.unit * static_cast<double>(total));
  }

  void advance(TurnLog& turn_log, double deadline) override {
    if (room_ < TurnLog::kBatch) make_room();
    const std::size_t taken = take_turns(turn_log, deadline);
    turn_log.turns += taken;
    room_ -= taken;
    settle();
  }

 private:
  using Id = typename Substrate::Id;
  using Link = typename Substrate::Link;
  using BlockedSet =
      std::conditional_t<std::is_base_of_v<GroupedNodes, Substrate>, DenseNodeSet, SparseNodeSet>;

  // `target` is the node itself for a recovery, kNobody for an idle turn, and for an attempt its
  // victim, or kUnknown until `link` has been followed.
  struct Member {
    Id node, target;
    Link link;
  };
  struct Turn {
    Member* member;
    std::size_t rank;  // of its class
  };

  // Lean versions of the loop serve the commonest cases.
  std::size_t take_turns(TurnLog& turn_log, double deadline) {
    constexpr std::size_t kFew = Rates::kFewClasses;
    if (has_others_) return loop<true, 0>(turn_log, deadline);
    if (classes_ == 1) return loop<false, 1>(turn_log, deadline);
    if (classes_ == 2) return loop<false, 2>(turn_log, deadline);
    if (CumulativeRates<kFew>::holds(rates_, infected_rate(), TurnLog::kBatch)) {
      return loop<false, kFew>(turn_log, deadline);
    }
    return loop<false, 0>(turn_log, deadline);
  }

  // kGeneral allows for immune nodes and a spontaneous field; kClasses chooses the
  // `CumulativeRates`.
  //
  // Whose turn comes next is drawn one turn early, so that the processor need not wait for it. The
  // draw is then amended for what this turn changed, which leaves it exactly in proportion to the
  // new rates: it is made again if it fell on a node that recovered, and passes to a newcomer with
  // that node's share of the total. The general loop just draws again.
  //
  // In a large translation unit, compilers inline all that it calls only if they are told to.
  template <bool kGeneral, std::size_t kClasses>
  [[gnu::flatten, gnu::noinline]] std::size_t loop(TurnLog& turn_log, double deadline) {
    const Ziggurat& exponential = ziggurat();
    const double time_unit = 1 / rates_.unit;
    Burst stream(random);
    CumulativeRates<kClasses> cumulative(rates_);
    for (std::size_t c = 0; c < classes_; ++c) cumulative.add(c, class_[c].size());
    cumulative.total += other_rate();
    std::size_t cell = infected_ - turn_log.lowest, left = turn_log.batch;
    double clock = turn_log.clock;
    Member** aimed = aimed_[parity_].data();
    turn_log.n_flips = 0;
    turn_log.extinct = false;
    const auto note = [&](Id id, bool infection) {
      if (rarely(turn_log.keep_flips)) turn_log.flips[turn_log.n_flips++] = {id, clock, infection};
    };
    const auto draw = [&] { return draw_turn<kGeneral>(cumulative, stream.bits()); };

    Turn next = kGeneral ? Turn{} : draw();
    do {
      --left;
      const auto [member, rank] = kGeneral ? draw() : std::exchange(next, draw());
      Id target = kNobody;
      if (kGeneral && member == nullptr) {
        target = other_turn(cumulative.total, turn_log);
      } else if (const Id node = member->node; member->target == node) {
        const Member* moved = dismiss<kGeneral>(*member, rank, cumulative);
        note(node, false);
        if (--cell + turn_log.lowest == 0) {
          turn_log.extinct = true;
          turn_log.last_recovered = node;
          break;
        }
        if (!kGeneral && rarely((next.member == member) | (next.member == moved))) {
          next = next.member == member ? draw() : Turn{member, rank};
        }
      } else {
        turn_log.idle_turns += member->target == kNobody;
        target = victim(*member);
        plan(*member, rates_.group[substrate_.group_of(node)], stream.bits());
        *aimed++ = member;
      }
      if (target != kNobody && !blocked_.contains(target)) {
        const std::uint64_t before = cumulative.total;
        const Turn newcomer = enlist<kClasses>(target, stream.bits());
        cumulative.add(newcomer.rank, 1);
        if (!kGeneral && rarely(multiply_high(stream.bits(), cumulative.total) >= before)) {
          keep_branch();
          next = newcomer;
        }
        *aimed++ = newcomer.member;
        ++cell;
        ++turn_log.infections;
        note(target, true);
      }
      double wait = time_unit / static_cast<double>(static_cast<std::int64_t>(cumulative.total));
      if (rarely(turn_log.sampled)) wait *= exponential.draw(stream);
      turn_log.time_at[cell] += wait;
      clock += wait;
    } while (left > 0 && clock <= deadline);

    infected_ = cell + turn_log.lowest;
    turn_log.clock = clock;
    n_aimed_[parity_] = aimed - aimed_[parity_].data();
    return turn_log.batch - left;
  }

  // The upper bits choose the class, and the lower ones its member. Past the last class lie waning
  // and the field, which give no member.
  template <bool kGeneral, std::size_t kClasses>
  Turn draw_turn(const CumulativeRates<kClasses>& cumulative, std::uint64_t bits) {
    const std::size_t rank = cumulative.rank_at(multiply_high(bits, cumulative.total));
    if (kGeneral && rank == classes_) return {};
    Ring<Member>& members = class_[rank];
    Member* const member = &members[multiply_high(swap_halves(bits), members.size())];
    __builtin_prefetch(member);
    return {member, rank};
  }

  // Recovers a member. Returns the old address of the member that takes its place.
  template <bool kGeneral, std::size_t kClasses>
  const Member* dismiss(Member& member, std::size_t rank, CumulativeRates<kClasses>& cumulative) {
    cumulative.add(rank, -1);
    if (kGeneral && rates_.model.has_immunity()) {
      immune_.push_back(member.node);
      cumulative.total += rates_.waning.ceiling;
    } else {
      blocked_.erase(member.node);
    }
    return class_[rank].remove(member);
  }

  // A turn of an immune node or of the spontaneous field. Returns whom the field tries to infect.
  Id other_turn(std::uint64_t& total, TurnLog& turn_log) {
    const bool field = random.below(other_rate()) < rates_.spontaneous.ceiling;
    if (random.bits() >= (field ? rates_.spontaneous : rates_.waning).act) {
      ++turn_log.idle_turns;
      return kNobody;
    }
    if (field) return substrate_.id_of(random.below(substrate_.size()));
    release(random.below(immune_.size()));
    total -= rates_.waning.ceiling;
    return kNobody;
  }

  template <std::size_t kClasses = 0>
  Turn enlist(Id node, std::uint64_t bits) {
    const GroupRates& group = rates_.group[substrate_.group_of(node)];
    const std::size_t rank = kClasses == 1 ? 0 : group.rank;
    blocked_.insert(node);
    Member& member = class_[rank].add();
    member.node = node;
    plan(member, group, bits);
    return {&member, rank};
  }

  // Draws the member's next turn. Masks stand in for branches, which no processor could predict.
  void plan(Member& member, const GroupRates& group, std::uint64_t bits) const {
    const bool recovers = bits < group.recover;
    const bool attempts = !recovers & (bits < group.act);
    const Link link = substrate_.aim(member.node, group.base, group.degree, swap_halves(bits));
    member.link = link & -static_cast<Link>(attempts);
    member.target = (member.node & -static_cast<Id>(recovers)) | attempts * kUnknown;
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
  void settle() {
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
        blocked_.prefetch(member.target);
      }
    }
  }

  // Lets every class take in several batches of newcomers without a check.
  void make_room() {
    room_ = 2 * TurnLog::kBatch;
    const std::size_t nodes = infected_ + immune_.size();
    if (nodes > max_nodes_) {
      throw LimitError("The outbreak outgrew " + std::to_string(max_nodes_) +
                       " nodes, all that `options(metastable.outbreak_limit)` has memory for. "
                       "Lower `lambda`, or raise that limit, in bytes.");
    }
    blocked_.reserve(nodes + room_);
    for (std::size_t c = 0; c < classes_; ++c) {
      if (class_[c].make_room(room_)) n_aimed_ = {};
    }
  }

  void release(std::size_t index) {
    blocked_.erase(immune_[index]);
    immune_[index] = immune_.back();
    immune_.pop_back();
  }

  // Returns whether the node was immune.
  bool end_immunity(Id id) {
    for (std::size_t i = immune_.size(); i-- > 0;) {
      if (immune_[i] != id) continue;
      release(i);
      return true;
    }
    return false;
  }

  template <class Visit>
  void for_each_node(const Visit& visit) const {
    for (std::size_t c = 0; c < classes_; ++c) {
      const Ring<Member>& members = class_[c];
      for (std::size_t i = 0; i < members.size(); ++i) visit(members[i].node);
    }
    for (const Id id : immune_) visit(id);
  }

  std::uint64_t infected_rate() const {
    std::uint64_t rate = 0;
    for (std::size_t c = 0; c < classes_; ++c) rate += class_[c].size() * rates_.ceiling[c];
    return rate;
  }
  std::uint64_t other_rate() const {
    return immune_.size() * rates_.waning.ceiling + rates_.spontaneous.ceiling;
  }

  static bool rarely(bool condition) { return __builtin_expect(condition, 0) != 0; }
  // Stops the compiler from making a conditional move, for which the next turn would have to wait.
  static void keep_branch() { __asm__ volatile(""); }
  static std::uint64_t swap_halves(std::uint64_t bits) { return bits << 32 | bits >> 32; }
  static const Ziggurat& ziggurat() {
    static const Ziggurat table;
    return table;
  }

  const Substrate& substrate_;
  const Rates& rates_;
  std::size_t max_nodes_, classes_, room_ = 0;
  bool has_others_;
  BlockedSet blocked_;  // the infected and the immune
  std::array<Ring<Member>, Rates::kMaxClasses> class_;
  std::vector<Id> immune_;
  // The members that drew a turn in this batch and in the one before.
  std::array<std::array<Member*, 2 * TurnLog::kBatch>, 2> aimed_{};
  std::array<std::size_t, 2> n_aimed_{};
  std::size_t parity_ = 0;
  Link eager_ = ~Link{0};  // a mask: zero while links are fetched by the batch
};

}  // namespace metastable
