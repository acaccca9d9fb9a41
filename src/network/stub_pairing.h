// A pairing of stubs that is computed, not stored: the configuration model in constant memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "support/random.h"

namespace metastable {

// A keyed permutation P shuffles the stubs, and neighbours in the shuffled order are joined:
// partner(s) = P^-1(P(s) xor 1), which is an involution without fixed points for any P.
//
// P is a Feistel network on the pairs (row, column) of a nearly square table. The table's last
// row may be short; a value that lands past the last stub goes through the network again (cycle
// walking), which keeps P a permutation of the stubs alone.
//
// A node's stubs share a row, and only a step of the row can part them. With two such steps, stubs
// s and s xor 1 would be joined twice as often as by chance, which shows as too many loops. So the
// rounds begin and end with a step of the row, and have three of them.
class StubPairing {
 public:
  // `count` is even.
  StubPairing(std::uint64_t count, std::uint64_t key) : count_(count) {
    while ((count >> (2 * column_bits_)) > 1) ++column_bits_;
    rows_ = ((count - 1) >> column_bits_) + 1;
    Random random(key);
    for (std::uint64_t& k : keys_) k = random.bits();
  }

  std::uint64_t partner(std::uint64_t stub) const {
    do stub = shuffle(stub);
    while (stub >= count_);
    stub ^= 1;
    do stub = unshuffle(stub);
    while (stub >= count_);
    return stub;
  }

 private:
  static constexpr std::size_t kRounds = 5;

  // Only the upper bits are used, on which all the input's bits bear.
  static std::uint64_t hash(std::uint64_t half, std::uint64_t key) {
    const std::uint64_t x = (half ^ key) * 0x9e3779b97f4a7c15ULL;
    return (x ^ (x >> 32)) * 0xd6e8feb86659fd93ULL;
  }
  std::uint64_t column_step(std::uint64_t row, std::size_t round) const {
    return hash(row, keys_[round]) >> (64 - column_bits_);
  }
  std::uint64_t row_step(std::uint64_t column, std::size_t round) const {
    return multiply_high(hash(column, keys_[round]), rows_);
  }

  // For a row below 2 * rows_.
  std::uint64_t wrap(std::uint64_t row) const { return row - (row >= rows_ ? rows_ : 0); }

  std::uint64_t shuffle(std::uint64_t stub) const {
    std::uint64_t row = stub >> column_bits_, column = stub - (row << column_bits_);
    row = wrap(row + row_step(column, 0));
    for (std::size_t round = 1; round < kRounds; round += 2) {
      column ^= column_step(row, round);
      row = wrap(row + row_step(column, round + 1));
    }
    return row << column_bits_ | column;
  }

  std::uint64_t unshuffle(std::uint64_t stub) const {
    std::uint64_t row = stub >> column_bits_, column = stub - (row << column_bits_);
    for (std::size_t round = kRounds - 1; round > 0; round -= 2) {
      row = wrap(row + rows_ - row_step(column, round));
      column ^= column_step(row, round - 1);
    }
    row = wrap(row + rows_ - row_step(column, 0));
    return row << column_bits_ | column;
  }

  std::uint64_t count_, rows_;
  unsigned column_bits_ = 1;
  std::array<std::uint64_t, kRounds> keys_{};
};

}  // namespace metastable
