// The rates of the classes laid end to end, for one batch of turns. A random point below `total`
// falls in each class with that class's share.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "engine/rates.h"

namespace metastable {

// For one class, two, or any number if kClasses is 0.
template <std::size_t kClasses>
class CumulativeRates {
 public:
  std::uint64_t total = 0;

  explicit CumulativeRates(const Rates& rates) : rates_(rates) {}

  // A negative count takes members away.
  void add(std::size_t rank, std::int64_t members) {
    const std::uint64_t rate = rates_.ceiling[rank] * members;
    total += rate;
    if constexpr (kClasses == 0) rate_[rank] += rate;
    if constexpr (kClasses == 2) rate_[0] += rate & (rank - 1);
  }

  // Past the last class, this is the number of classes.
  std::size_t rank_at(std::uint64_t point) const {
    std::size_t rank = 0;
    std::uint64_t end = 0;
    for (std::size_t c = 0; c < (kClasses == 0 ? rates_.classes : kClasses - 1); ++c) {
      end += rate_[c];
      rank += point >= end;
    }
    return rank;
  }

 private:
  const Rates& rates_;
  std::array<std::uint64_t, kClasses == 0 ? Rates::kMaxClasses : 1> rate_{};
};

// For up to eight classes whose total fits 31 bits. Two vector registers hold where each one ends.
template <>
class CumulativeRates<Rates::kFewClasses> {
 public:
  std::uint64_t total = 0;

  explicit CumulativeRates(const Rates& rates) : rates_(rates) {}

  // Whether a total that starts at `total` can take in so many more members.
  static bool holds(const Rates& rates, std::uint64_t total, std::size_t more) {
    return rates.classes <= Rates::kFewClasses && total < INT32_MAX &&
           rates.ceiling[rates.classes - 1] < (INT32_MAX - total) / more;
  }

  void add(std::size_t rank, std::int64_t members) {
    total += rates_.ceiling[rank] * members;
    low_ += rates_.rise[rank][0] * static_cast<std::int32_t>(members);
    high_ += rates_.rise[rank][1] * static_cast<std::int32_t>(members);
  }

  // A comparison of vectors gives -1 where it holds.
  std::size_t rank_at(std::uint64_t point) const {
    const auto narrow = static_cast<std::int32_t>(point);
    Quad beyond = (low_ > narrow) + (high_ > narrow);
    beyond += Quad{beyond[2], beyond[3], beyond[0], beyond[1]};
    beyond += Quad{beyond[1], beyond[0], beyond[3], beyond[2]};
    return Rates::kFewClasses + beyond[0];
  }

 private:
  const Rates& rates_;
  Quad low_{}, high_{};
};

}  // namespace metastable
