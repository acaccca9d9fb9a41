// Guides replicas to the mode that dies out most slowly, and keeps account of how long the marks of
// that guidance last. There are two ways: seeding a trap, and following a longer-lived replica.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "sampling/block_statistics.h"
#include "sampling/qs_replica.h"
#include "sampling/qs_settings.h"

namespace metastable {

// Per unit of time: the absorptions of one replica, and the events of all.
struct Pace {
  double absorptions, events;
};

class Steering {
 public:
  explicit Steering(const QsSettings& settings) : settings_(settings) {}

  // Whether the marks have worn off by the time `now`.
  bool worn_off(double now) const { return now >= 3.9 * latest_ && turnovers_owed_ <= 0; }

  // Where absorptions are rare, neither the history nor a few seedings leave a mark.
  void pass(const Stage& stage, bool absorbing) {
    const double span = static_cast<double>(stage.history_size) * stage.save_interval;
    turnovers_owed_ = absorbing ? turnovers_owed_ - stage.length / span : 0;
  }

  // Notes the seedings of the latest stage or, if there were none, lets replicas follow.
  void steer(std::vector<Replica>& replicas, double now, bool absorbing) {
    const auto seeded = [](const Replica& replica) { return replica.seeded; };
    if (absorbing && std::any_of(replicas.begin(), replicas.end(), seeded)) {
      note(now, std::all_of(replicas.begin(), replicas.end(), seeded) ? kMostTurnovers : 0);
    } else {
      follow_leader(replicas, now);
    }
  }

  // A replica that is absorbed far more often than another is caught in a faster mode, such as a
  // lesser component, and goes on from the other's state. Returns whether any did.
  bool follow_leader(std::vector<Replica>& replicas, double now) {
    std::vector<double> absorptions;
    absorptions.reserve(replicas.size());
    for (const Replica& replica : replicas) {
      absorptions.push_back(BlockStatistics::sum(replica.blocks).absorptions);
    }
    const auto leader = std::min_element(absorptions.begin(), absorptions.end());
    bool followed = false;
    for (std::size_t r = 0; r < replicas.size(); ++r) {
      const double excess = absorptions[r] - *leader;
      if (excess <= std::max(0.1 * *leader, 5 * std::sqrt(absorptions[r] + *leader))) continue;
      replicas[r].adopt(replicas[leader - absorptions.begin()]);
      // The further apart two modes are, the sooner the history settles between them. A seeded
      // leader is itself off the mark.
      note(now, settings_.most_seedings() > 0 ? kMostTurnovers : 2 * absorptions[r] / excess);
      followed = true;
    }
    return followed;
  }

  // A history of few lifespans can lose a trap by chance, even one that outlives the bulk. So
  // seeding goes on through the next stage, until the history is long enough or that gets costly.
  void seed_while_cheap(std::vector<Replica>& replicas, double now, const Pace& pace) const {
    const double absorptions = pace.absorptions * now;
    if (absorptions >= wished_lifespans(pace) / 2 || pace.events * now > spare_events()) return;
    const auto seedings = static_cast<std::uint64_t>(absorptions);
    for (std::size_t r = 0; r < replicas.size(); ++r) {
      if (settings_.side(r).seedings == 0) continue;
      replicas[r].seedings = std::max(replicas[r].seedings, seedings);
    }
  }

  static void stop_seeding(std::vector<Replica>& replicas) {
    for (Replica& replica : replicas) replica.seedings = 0;
  }

  // The lifespans that a history must span not to lose a trap, or zero if nothing was steered.
  double safe_lifespans(const Pace& pace) const {
    if (latest_ == 0) return 0;
    const auto seedings = static_cast<double>(settings_.most_seedings());
    const double least = std::max(kFewestLifespans, 2 * seedings);
    if (seedings == 0 || pace.events == 0) return least;
    const double per_event =
        static_cast<double>(settings_.replicas) * pace.absorptions / pace.events;
    return std::max(least, std::min(wished_lifespans(pace), spare_events() * per_event));
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(latest_, turnovers_owed_);
  }

 private:
  static constexpr double kMostTurnovers = 16, kFewestLifespans = 300, kSafeLifespans = 2000;

  // A relaxation of given length must have room to replace the history often enough.
  double wished_lifespans(const Pace& pace) const {
    if (!settings_.t_relax) return kSafeLifespans;
    const double room = pace.absorptions * *settings_.t_relax / (2 * kMostTurnovers);
    return room < kFewestLifespans ? 0 : std::min(room, kSafeLifespans);
  }

  // A history that costs this many events can be replaced often enough within the budget.
  double spare_events() const {
    return std::min(2e5, settings_.relax_events / (100 * static_cast<double>(settings_.replicas)));
  }

  // Replicas that were all steered the same way lie on one side of the truth, where their agreement
  // says nothing. That wears off only as the history is replaced, `turnovers` times over.
  void note(double now, double turnovers) {
    latest_ = now;
    turnovers_owed_ = std::max(turnovers_owed_, std::min(turnovers, kMostTurnovers));
  }

  const QsSettings& settings_;
  double latest_ = 0;  // when a replica last was seeded or followed another
  double turnovers_owed_ = 0;
};

}  // namespace metastable
