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

#include "dynamics/node_sets.h"
#include "dynamics/process.h"
#include "dynamics/rates.h"
#include "dynamics/ring.h"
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
        classes_(rates.ceiling.size()),
        has_others_(rates.model.has_immunity() || rates.spontaneous.ceiling > 0),
        blocked_(substrate) {
    for (std::size_t c = 0; c < classes_; ++c) class_[c].ceiling = rates.ceiling[c];
    make_room();
  }

  std::size_t immune() const override { return immune_.size(); }

  void infect(NodeId node) override {
    const auto id = static_cast<Id>(node);
    if (room_ == 0) make_room();
    if (blocked_.contains(id) && !end_immunity(id)) return;
    --room_;
    ++infected_;
    std::uint64_t total = 0;
    enlist(id, random.bits(), total);
  }

  void restore(const Configuration& configuration) override {
    for_each_node([&](Id id) { blocked_.erase(id); });
    for (std::size_t c = 0; c < classes_; ++c) {
      class_[c].members.clear();
      class_[c].rate = 0;
    }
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

  void advance(Watch& watch, double deadline) override {
    if (room_ < Watch::kBatch) make_room();
    // Lean versions of the loop serve the commonest cases.
    const std::size_t taken = has_others_     ? take_turns<true, 0>(watch, deadline)
                              : classes_ == 1 ? take_turns<false, 1>(watch, deadline)
                              : classes_ == 2 ? take_turns<false, 2>(watch, deadline)
                              : classes_ <= 8 ? take_turns<false, 8>(watch, deadline)
                                              : take_turns<false, 0>(watch, deadline);
    watch.turns += taken;
    room_ -= taken;
    settle();
  }

 private:
  using Id = typename Substrate::Id;
  using Link = typename Substrate::Link;
  using NodeSet =
      std::conditional_t<std::is_base_of_v<BlockedNodes, Substrate>, DenseNodeSet, SparseNodeSet>;

  // `target` is the node itself for a recovery, kNobody for an idle turn, and for an attempt its
  // victim, or kUnknown until `link` has been followed.
  struct Member {
    Id node, target;
    Link link;
  };
  struct Class {
    Ring<Member> members;
    std::uint64_t ceiling = 0, rate = 0;  // of one member, and of all
  };

  // kClasses is the number of classes, or 0 if that is known only at run time.
  //
  // Whose turn comes next is drawn one turn early, so that the processor need not wait for it. The
  // draw is then amended for what this turn changed, which leaves it exactly in proportion to the
  // new rates: it is made again if it fell on a node that recovered, and passes to a newcomer with
  // that node's share of the total. The general loop just draws again.
  template <bool kGeneral, std::size_t kClasses>
  std::size_t take_turns(Watch& watch, double deadline) {
    const Ziggurat& exponential = ziggurat();
    const double time_unit = 1 / rates_.unit;
    Burst stream(random);
    std::uint64_t total = infected_rate() + other_rate();
    std::size_t n = infected_, left = Watch::kBatch;
    double clock = watch.clock;
    Member** aimed = aimed_[side_].data();
    watch.n_flips = 0;
    watch.extinct = false;
    const auto note = [&](Id id, bool infection) {
      if (rarely(watch.keep_flips)) watch.flips[watch.n_flips++] = {id, clock, infection};
    };
    const auto draw = [&] { return draw_member<kGeneral, kClasses>(stream.bits(), total); };

    Member* next = kGeneral ? nullptr : draw();
    do {
      --left;
      Member* const member = kGeneral ? draw() : std::exchange(next, draw());
      Id target = kNobody;
      if (kGeneral && member == nullptr) {
        target = other_turn(total, watch);
      } else if (const Id node = member->node; member->target == node) {
        const Member* moved = dismiss<kGeneral>(*member, total);
        note(node, false);
        if (--n == 0) {
          watch.extinct = true;
          watch.last_recovered = node;
          break;
        }
        if (!kGeneral && rarely((next == member) | (next == moved))) {
          next = next == member ? draw() : member;
        }
      } else {
        watch.idle_turns += member->target == kNobody;
        target = victim(*member);
        plan(*member, rates_.block[substrate_.block_of(node)], stream.bits());
        *aimed++ = member;
      }
      if (target != kNobody && !blocked_.contains(target)) {
        const std::uint64_t before = total;
        Member* const newcomer = &enlist(target, stream.bits(), total);
        if (!kGeneral && rarely(multiply_high(stream.bits(), total) >= before)) next = newcomer;
        *aimed++ = newcomer;
        ++n;
        ++watch.infections;
        note(target, true);
      }
      double wait = time_unit / static_cast<double>(static_cast<std::int64_t>(total));
      if (rarely(watch.sampled)) wait *= exponential.draw(stream);
      watch.time_at[n - watch.lowest] += wait;
      clock += wait;
    } while (left > 0 && clock <= deadline);

    infected_ = n;
    watch.clock = clock;
    n_aimed_[side_] = aimed - aimed_[side_].data();
    return Watch::kBatch - left;
  }

  // The upper bits choose the class that holds a point when all rates are laid end to end, and the
  // lower ones its member. Past the last class lie waning and the field, which give no member.
  template <bool kGeneral, std::size_t kClasses>
  Member* draw_member(std::uint64_t bits, std::uint64_t total) {
    const std::size_t bounds = (kClasses > 0 ? kClasses : classes_) - (kGeneral ? 0 : 1);
    const std::uint64_t point = multiply_high(bits, total);
    std::size_t c = 0;
    std::uint64_t end = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < bounds; ++i) {
      end += class_[i].rate;
      c += point >= end;
    }
    if (kGeneral && c == classes_) return nullptr;
    Ring<Member>& members = class_[c].members;
    return &members[multiply_high(swap_halves(bits), members.size())];
  }

  // Recovers a member. Returns the old address of the member that takes its place.
  template <bool kGeneral>
  const Member* dismiss(Member& member, std::uint64_t& total) {
    Class& own = class_[rates_.block[substrate_.block_of(member.node)].rank];
    own.rate -= own.ceiling;
    total -= own.ceiling;
    if (kGeneral && rates_.model.has_immunity()) {
      immune_.push_back(member.node);
      total += rates_.waning.ceiling;
    } else {
      blocked_.erase(member.node);
    }
    return own.members.remove(member);
  }

  // A turn of an immune node or of the spontaneous field. Returns whom the field tries to infect.
  Id other_turn(std::uint64_t& total, Watch& watch) {
    const bool field = random.below(other_rate()) < rates_.spontaneous.ceiling;
    if (random.bits() >= (field ? rates_.spontaneous : rates_.waning).act) {
      ++watch.idle_turns;
      return kNobody;
    }
    if (field) return substrate_.id_of(random.below(substrate_.size()));
    release(random.below(immune_.size()));
    total -= rates_.waning.ceiling;
    return kNobody;
  }

  Member& enlist(Id node, std::uint64_t bits, std::uint64_t& total) {
    const BlockRates& block = rates_.block[substrate_.block_of(node)];
    Class& own = class_[block.rank];
    blocked_.insert(node);
    own.rate += own.ceiling;
    total += own.ceiling;
    Member& member = own.members.add();
    member.node = node;
    plan(member, block, bits);
    return member;
  }

  // Draws the member's next turn. Masks stand in for branches, which no processor could predict.
  void plan(Member& member, const BlockRates& block, std::uint64_t bits) const {
    const bool recovers = bits < block.recover;
    const bool attempts = !recovers & (bits < block.act);
    const Link link = substrate_.aim(member.node, block.base, block.degree, swap_halves(bits));
    member.link = link & -static_cast<Link>(attempts);
    member.target = (member.node & -static_cast<Id>(recovers)) | attempts * kUnknown;
    substrate_.prefetch(member.link);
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
  void settle() {
    if constexpr (Substrate::kStored) {
      side_ ^= 1;
      if (infected_ < 2 * Watch::kBatch) return;
      for (std::size_t i = 0; i < n_aimed_[side_]; ++i) {
        Member& member = *aimed_[side_][i];
        member.target = victim(member);
        member.link = 0;
        blocked_.prefetch(member.target);
      }
    }
  }

  // Lets every class take in several batches of newcomers without a check.
  void make_room() {
    room_ = 2 * Watch::kBatch;
    const std::size_t nodes = infected_ + immune_.size();
    if (nodes > max_nodes_) {
      throw LimitError("The outbreak outgrew " + std::to_string(max_nodes_) +
                       " nodes, all that `options(metastable.outbreak_limit)` has memory for. "
                       "Lower `lambda`, or raise that limit, in bytes.");
    }
    blocked_.reserve(nodes + room_);
    for (std::size_t c = 0; c < classes_; ++c) {
      if (class_[c].members.make_room(room_)) n_aimed_ = {};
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
      const Ring<Member>& members = class_[c].members;
      for (std::size_t i = 0; i < members.size(); ++i) visit(members[i].node);
    }
    for (const Id id : immune_) visit(id);
  }

  std::uint64_t infected_rate() const {
    std::uint64_t rate = 0;
    for (std::size_t c = 0; c < classes_; ++c) rate += class_[c].rate;
    return rate;
  }
  std::uint64_t other_rate() const {
    return immune_.size() * rates_.waning.ceiling + rates_.spontaneous.ceiling;
  }

  static bool rarely(bool condition) { return __builtin_expect(condition, 0) != 0; }
  static std::uint64_t swap_halves(std::uint64_t bits) { return bits << 32 | bits >> 32; }
  static const Ziggurat& ziggurat() {
    static const Ziggurat table;
    return table;
  }

  const Substrate& substrate_;
  const Rates& rates_;
  std::size_t max_nodes_, classes_, room_ = 0;
  bool has_others_;
  NodeSet blocked_;  // the infected and the immune
  std::array<Class, Rates::kMaxClasses> class_;
  std::vector<Id> immune_;
  // The members that drew a turn in this batch and in the one before.
  std::array<std::array<Member*, 2 * Watch::kBatch>, 2> aimed_{};
  std::array<std::size_t, 2> n_aimed_{};
  std::size_t side_ = 0;
};

}  // namespace metastable
