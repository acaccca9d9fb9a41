#include "support/system_memory.h"

// [[Rcpp::export(rng = false)]]
double core_shared_memory_limit() { return metastable::shared_memory_limit(); }

// [[Rcpp::export(rng = false)]]
double core_process_memory_limit() { return metastable::process_memory_limit(); }
