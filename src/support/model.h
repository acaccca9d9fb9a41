// The epidemic models, as the simulators, the exact chains and the theories all see them.
#pragma once

namespace metastable {

struct Model {
  enum class Kind { kSis, kContact, kSirs, kSir };

  Kind kind = Kind::kSis;
  double mu = 1;      // rate of recovery
  double waning = 0;  // rate at which immunity is lost

  bool has_immunity() const { return kind == Kind::kSirs || kind == Kind::kSir; }

  // An infected node whose weights sum to `strength` makes lambda times this many attempts per
  // unit of time, each along a link chosen in proportion to its weight.
  double attempts(double strength) const {
    return kind == Kind::kContact && strength > 0 ? 1 : strength;
  }
};

}  // namespace metastable
