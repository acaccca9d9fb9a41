// Carries a sampler between calls from R.
#pragma once

#include "r_engine.h"
#include "sampling/sampler.h"

namespace metastable {

using SamplerHandle = Rcpp::XPtr<Sampler>;

// R counts replicas from 1.
inline std::size_t as_replica(int number) { return static_cast<std::size_t>(number - 1); }

}  // namespace metastable
