// The failures that the core reports. Those that call for advice are in causes.h.
#pragma once

#include <stdexcept>

namespace metastable {

// The input is malformed or impossible.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The input is sound, but past a stated limit of size or memory.
struct LimitError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace metastable
