// A sample of the times between absorptions.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace metastable {

// Every stride-th is kept, with a stride that doubles to bound their number.
// Whether one is timed is settled before it begins, so the sample favours no length.
class Lifetimes {
 public:
  const std::vector<double>& sample() const { return sample_; }
  bool timing() const { return !std::isnan(began_); }
  void shift_clock(double by) { began_ += by; }

  void absorbed(double now) {
    if (timing()) sample_.push_back(now - began_);
    if (sample_.size() == kMost) {
      for (std::size_t i = 0; i < kMost / 2; ++i) sample_[i] = sample_[2 * i];
      sample_.resize(kMost / 2);
      stride_ *= 2;
    }
    began_ = seen_++ % stride_ == 0 ? now : kNever;
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(sample_, seen_, stride_, began_);
    archive.require(stride_ > 0 && sample_.size() < kMost);
  }

 private:
  static constexpr std::size_t kMost = 4096;
  static constexpr double kNever = std::numeric_limits<double>::quiet_NaN();

  std::vector<double> sample_;
  std::uint64_t seen_ = 0, stride_ = 1;
  double began_ = kNever;
};

}  // namespace metastable
