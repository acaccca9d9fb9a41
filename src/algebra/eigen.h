// Eigen, without its assertions, which end the process, and without threads of its own. Include
// this before any header of Eigen or Spectra.
#pragma once

#ifndef EIGEN_NO_DEBUG
#define EIGEN_NO_DEBUG
#endif
#define EIGEN_DONT_PARALLELIZE

// Eigen's vector types set off a harmless warning from GCC in every file that uses them.
#pragma GCC system_header
#include <Eigen/Core>
