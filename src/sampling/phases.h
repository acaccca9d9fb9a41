// On a temporal network the quasistationary law is periodic. So a replica keeps a history for each
// of several phases, which are evenly spread over the period. A static network has just one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace metastable {

// Times are those of a stage, which begins at the phase `origin`.
class Phases {
 public:
  Phases(double period, std::size_t count, double origin)
      : count_(static_cast<double>(count)), gap_(period / count_), origin_(origin) {}

  bool periodic() const { return gap_ > 0; }

  // The latest phase by `time`: which it is, and when it was.
  std::size_t number_at(double time) const {
    return count_ > 1 ? static_cast<std::size_t>(std::fmod(passed(time), count_)) : 0;
  }
  double latest(double time) const { return std::min(time, time_of(passed(time))); }

  // The first phase, and the first start of a period, from `time` on.
  double next(double time) const { return periodic() ? time_of(reached(time)) : time; }
  double next_period(double time) const {
    return periodic() ? time_of(std::ceil(reached(time) / count_) * count_) : time;
  }

  // All phases of a period are saved in turn, in periods about `interval` apart.
  double next_save(double time, double interval) const {
    const double step = passed(time) + 1;
    const double skipped = std::max(0.0, std::round(interval / (gap_ * count_)) - 1);
    return time_of(std::fmod(step, count_) == 0 ? step + skipped * count_ : step);
  }

 private:
  static constexpr double kRounding = 1e-6;

  double passed(double time) const { return std::floor((time + origin_) / gap_ + kRounding); }
  double reached(double time) const { return std::ceil((time + origin_) / gap_ - kRounding); }
  double time_of(double step) const { return step * gap_ - origin_; }

  double count_, gap_, origin_;
};

}  // namespace metastable
