#include "r_bridge.h"
#include "support/memory.h"

// [[Rcpp::export(rng = false)]]
double core_physical_memory() { return metastable::physical_memory(); }
