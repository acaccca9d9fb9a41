// Writes a field of a replica as 64-bit words, or reads it back. A type lists its members once, in
// `io(archive)`, for both directions; that order is the field's layout. Nodes are stored by
// their place in the user's order, so the format does not depend on the engine's numbering.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <deque>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/engine.h"
#include "support/error.h"

namespace metastable {

class Archive {
 public:
  explicit Archive(const Engine& engine) : engine_(engine) {}
  Archive(const Engine& engine, std::vector<std::uint64_t> words)
      : engine_(engine), reading_(true), words_(std::move(words)) {}

  const std::vector<std::uint64_t>& words() const { return words_; }
  std::uint64_t n_nodes() const { return engine_.size(); }
  bool exhausted() const { return next_ == words_.size(); }

  static void require(bool sound) {
    if (!sound) throw InputError("The saved state is damaged.");
  }

  template <class... Fields>
  void operator()(Fields&... fields) {
    (field(fields), ...);
  }

  // The top byte of a node's word is its state, or 0 if that is the usual one.
  void configuration(Configuration& saved) {
    std::vector<std::uint64_t> words;
    for (std::size_t i = 0; !reading_ && i < saved.nodes.size(); ++i) {
      const std::uint64_t state = saved.state(i) == saved.usual_state(i) ? 0 : saved.state(i);
      words.push_back(state << kStateShift | engine_.place_of(saved.nodes[i]));
    }
    (*this)(words, saved.infected);
    if (!reading_) return;
    const Model& model = engine_.model;
    require(saved.infected <= words.size());
    saved.nodes.resize(words.size());
    saved.states.resize(words.size());
    for (std::size_t i = 0; i < words.size(); ++i) {
      const auto named = static_cast<State>(words[i] >> kStateShift);
      const State state = saved.states[i] = named > 0 ? named : saved.usual_state(i);
      words[i] &= (std::uint64_t{1} << kStateShift) - 1;
      require(words[i] < engine_.size() && state < model.states() &&
              model.infected[state] == (i < saved.infected));
      saved.nodes[i] = engine_.id_of(words[i]);
    }
    std::sort(words.begin(), words.end());
    require(std::adjacent_find(words.begin(), words.end()) == words.end());
  }

  // A vector that is empty, or has a value for every id.
  void per_node(std::vector<double>& values) {
    bool present = !values.empty();
    field(present);
    if (!present) return;
    require(!reading_ || engine_.size() <= words_.size() - next_);
    values.resize(engine_.id_count());
    for (std::uint64_t place = 0; place < engine_.size(); ++place)
      field(values[engine_.id_of(place)]);
  }

  // The length of a sequence.
  template <class Items>
  void resize(Items& items) {
    const std::uint64_t size = word(items.size());
    require(!reading_ || size <= words_.size() - next_);
    items.resize(size);
  }

 private:
  static constexpr unsigned kStateShift = 56;

  template <class T>
  void field(T& value) {
    if constexpr (std::is_floating_point_v<T>) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      bits = word(bits);
      std::memcpy(&value, &bits, sizeof bits);
    } else if constexpr (std::is_integral_v<T>) {
      value = static_cast<T>(word(value));
    } else {
      value.io(*this);
    }
  }
  template <class T>
  void field(std::vector<T>& items) {
    sequence(items);
  }
  template <class T>
  void field(std::deque<T>& items) {
    sequence(items);
  }

  template <class Items>
  void sequence(Items& items) {
    resize(items);
    for (auto& item : items) field(item);
  }

  std::uint64_t word(std::uint64_t value) {
    if (reading_) {
      require(!exhausted());
      return words_[next_++];
    }
    words_.push_back(value);
    return value;
  }

  const Engine& engine_;
  bool reading_ = false;
  std::vector<std::uint64_t> words_;
  std::size_t next_ = 0;
};

}  // namespace metastable
