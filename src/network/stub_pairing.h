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
  static constexpr std::size_t kRounds = 4;

  // Only the upper bits are used, on which all the input's bits bear.
  static std::uint64_t hash(std::uint64_t half, std::uint64_t key) {
    const std::uint64_t x = (half ^ key) * 0x9e3779b97f4a7c15ULL;
    return (x ^ (x >> 32)) * 0xd6e8feb86659fd93ULL;
  }
  std::uint64_t column_step(std::uint64_t row, std::size_t round) const {
    return hash(row, keys_[round]) >> (64 - column_bits_);
  }
  std::uint64_t row_step(std::uint64_t column, std::size_t round) const {
    return multiply_high(hash(column, keys_[round + 1]), rows_);
  }

  std::uint64_t shuffle(std::uint64_t stub) const {
    std::uint64_t row = stub >> column_bits_, column = stub - (row << column_bits_);
    for (std::size_t round = 0; round < kRounds; round += 2) {
      column ^= column_step(row, round);
      row += row_step(column, round);
      row -= row >= rows_ ? rows_ : 0;
    }
    return row << column_bits_ | column;
  }

  std::uint64_t unshuffle(std::uint64_t stub) const {
    std::uint64_t row = stub >> column_bits_, column = stub - (row << column_bits_);
    for (std::size_t round = kRounds; round > 0;) {
      round -= 2;
      row += rows_ - row_step(column, round);
      row -= row >= rows_ ? rows_ : 0;
      column ^= column_step(row, round);
    }
    return row << column_bits_ | column;
  }

  std::uint64_t count_, rows_;
  unsigned column_bits_ = 1;
  std::array<std::uint64_t, kRounds> keys_{};
};

}  // namespace metastable
