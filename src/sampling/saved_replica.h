// Replicas as checkpoints hold them.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "sampling/archive.h"
#include "sampling/replica.h"

namespace metastable {

using Words = std::vector<std::uint64_t>;
using SavedFields = std::map<std::string, Words>;

inline SavedFields save_replica(const Engine& engine, Replica& replica) {
  SavedFields saved;
  replica.fields([&](const char* name, auto&... values) {
    Archive archive(engine);
    archive(values...);
    saved[name] = archive.words();
  });
  return saved;
}

// A field that is absent keeps its value, and one that is unknown is passed over.
inline void load_replica(const Experiment& experiment, const SavedFields& saved, Replica& replica) {
  replica.fields([&](const char* name, auto&... values) {
    const auto field = saved.find(name);
    if (field == saved.end()) return;
    Archive archive(*experiment.engine, field->second);
    archive(values...);
    Archive::require(archive.exhausted());
  });
  Archive::require(replica.sound(experiment));
}

}  // namespace metastable
