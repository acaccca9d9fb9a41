// Reads arbitrary bytes as a saved replica, in the present format and in the former ones. Whatever
// is accepted is saved again, and must then read back the same.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <vector>

#include "engine/engine_for.h"
#include "network/substrate_unweighted.h"
#include "sampling/former_run.h"
#include "sampling/qs_round.h"

using namespace metastable;

namespace {

// As in saved_runs.R: a star of 12 leaves at lambda = 0.4, with two parts.
const Experiment& experiment() {
  static const Experiment shared = [] {
    const std::vector<int> from(12, 1), to{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};
    const EdgeView edges{13, from.size(), from.data(), to.data(), nullptr};
    const auto engine = std::make_shared<EngineFor<UnweightedSubstrate>>(
        UnweightedSubstrate(edges, Model(), [] {}), Model());
    const auto id = [&](std::uint64_t place) { return engine->id_of(place); };
    return Experiment{engine,
                      engine->rates(0.4, 0),
                      restart_rule("sqs"),
                      id(0),
                      Parts({{id(0), id(1), id(2)}, {id(3), id(4)}}),
                      true};
  }();
  return shared;
}

// Each field is its length in words, and then those words.
SavedFields as_fields(const Words& words) {
  SavedFields fields;
  std::size_t next = 0;
  Replica().fields([&](const char* name, auto&... /*values*/) {
    if (next == words.size()) return;
    const std::size_t size = std::min<std::uint64_t>(words[next], words.size() - next - 1);
    const auto first = words.begin() + static_cast<std::ptrdiff_t>(next + 1);
    if (size > 0) fields[name] = Words(first, first + static_cast<std::ptrdiff_t>(size));
    next += size + 1;
  });
  return fields;
}

// What was accepted must also be safe to run, here for a few events.
void use(Replica& replica) {
  const SavedFields saved = save_replica(*experiment().engine, replica);
  Replica again;
  try {
    load_replica(experiment(), saved, again);
  } catch (const InputError&) {
    throw std::logic_error("A replica that was saved is refused.");
  }
  if (save_replica(*experiment().engine, again) != saved) {
    throw std::logic_error("A replica does not read back the same.");
  }
  if (replica.finished()) return;
  replica.sums.events = 0;
  replica.stage.max_events = std::min(replica.stage.max_events, 300.0);
  for (std::size_t& size : replica.stage.history_size) size = std::min<std::size_t>(size, 100);
  const StopFlag stop{false};
  QsRound(experiment(), replica, stop).run(Start());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Words words(size / 8);
  if (!words.empty()) std::memcpy(words.data(), data, 8 * words.size());
  try {
    Replica replica;
    load_replica(experiment(), as_fields(words), replica);
    use(replica);
  } catch (const InputError&) {
  }
  try {
    const FormerRun run(*experiment().engine, words);
    for (std::size_t r = 0; r < run.replicas.size(); ++r) {
      Replica replica;
      run.load(experiment(), r, replica);
      use(replica);
    }
  } catch (const InputError&) {
  }
  return 0;
}
