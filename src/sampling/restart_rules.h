// What a quasistationary method does when the last infected node recovers.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "engine/process.h"
#include "sampling/history.h"
#include "sampling/parts.h"
#include "support/error.h"

namespace metastable {

// What a rule may use and change. A rule that draws on a history finds one that is not empty.
struct Absorption {
  Process& process;
  NodeId last_recovered, hub;
  State last_state, seed;  // that which the node recovered from, and that of a new infection
  const Parts& parts;
  const Histories& histories;
  double share_on;        // of the restarts that use the second history
  const Snapshot* drawn;  // by the weights of the states; null for a rule with no history
  PartLabels labels;      // those of `drawn`, or else the present ones; the rule may add to them
};

class RestartRule {
 public:
  enum class Memory { kNone, kInfected, kInfectedAndImmune };

  RestartRule() = default;
  RestartRule(const RestartRule&) = delete;
  RestartRule& operator=(const RestartRule&) = delete;
  virtual ~RestartRule() = default;

  // What the rule needs of earlier configurations.
  virtual Memory memory() const { return Memory::kNone; }
  virtual void restart(Absorption& absorption) const = 0;
};

class JumpToHistory final : public RestartRule {
  Memory memory() const override { return Memory::kInfectedAndImmune; }
  void restart(Absorption& a) const override { a.process.restore(a.drawn->configuration); }
};

// Some configuration is at least as large as the mean, so there are enough distinct nodes.
class ReactivateByActivity final : public RestartRule {
  Memory memory() const override { return Memory::kInfected; }
  void restart(Absorption& a) const override {
    const auto& [off, on] = a.histories.of_state;
    const double share = off.empty() || on.empty() ? off.empty() : a.share_on;
    const double from_on = share * on.mean_infected();
    const double mean = from_on + (1 - share) * off.mean_infected();
    Random& random = a.process.random;
    const auto count = static_cast<std::size_t>(mean + random.uniform());
    a.labels = {};
    do {
      const bool use_on = from_on > 0 && random.uniform() * mean < from_on;
      const auto [i, source] = (use_on ? on : off).draw_node(random);
      const NodeId node = source->configuration.nodes[i];
      const State state = source->configuration.state(i);
      a.process.put(node, state);
      // A node brings only the labels of its own parts. Others would multiply from one restart to
      // the next, and a part that all replicas have lost would seem to be well explored.
      a.labels.join(source->labels, a.parts.size() > 0 ? a.parts.holding(node, state) : 0);
    } while (a.process.infected() < count);
  }
};

class Reflect final : public RestartRule {
  void restart(Absorption& a) const override { a.process.put(a.last_recovered, a.last_state); }
};

class InfectHub final : public RestartRule {
  void restart(Absorption& a) const override { a.process.put(a.hub, a.seed); }
};

class AwaitSelfActivation final : public RestartRule {
  void restart(Absorption& /*absorption*/) const override {}
};

inline std::unique_ptr<const RestartRule> restart_rule(const std::string& method) {
  if (method == "sqs") return std::make_unique<JumpToHistory>();
  if (method == "rat") return std::make_unique<ReactivateByActivity>();
  if (method == "rbc") return std::make_unique<Reflect>();
  if (method == "hub") return std::make_unique<InfectHub>();
  if (method == "self") return std::make_unique<AwaitSelfActivation>();
  throw InputError("There is no restart rule \"" + method + "\".");
}

}  // namespace metastable
