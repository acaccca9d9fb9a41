// Rcpp puts a header of this name first in the bindings that it generates. Those include the bridge
// of every library in LinkingTo, and Eigen's fills pages with a harmless warning from GCC unless it
// comes in through a system header.
#pragma once

#pragma GCC system_header
#include <RcppArmadillo.h>
#include <RcppEigen.h>
