// The limits on memory that a system call gives. Each is in bytes, and infinite if there is none.
// On Windows this header cannot share a translation unit with R's, whose names clash with it.
#pragma once

#include <algorithm>
#include <limits>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace metastable {

constexpr double kUnlimitedMemory = std::numeric_limits<double>::infinity();

#ifdef _WIN32

// `flag` says whether the job object that holds this process sets the limit in `field`.
inline double job_memory(DWORD flag, SIZE_T JOBOBJECT_EXTENDED_LIMIT_INFORMATION::*field) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION job{};
  const bool known = QueryInformationJobObject(nullptr, JobObjectExtendedLimitInformation, &job,
                                               sizeof job, nullptr) != 0;
  if (!known || (job.BasicLimitInformation.LimitFlags & flag) == 0) return kUnlimitedMemory;
  return static_cast<double>(job.*field);
}

inline double memory_status(DWORDLONG MEMORYSTATUSEX::*field) {
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  return GlobalMemoryStatusEx(&status) != 0 ? static_cast<double>(status.*field) : kUnlimitedMemory;
}

// What this process shares with those that it starts.
inline double shared_memory_limit() {
  return std::min(memory_status(&MEMORYSTATUSEX::ullTotalPhys),
                  job_memory(JOB_OBJECT_LIMIT_JOB_MEMORY,
                             &JOBOBJECT_EXTENDED_LIMIT_INFORMATION::JobMemoryLimit));
}

// What holds for each process on its own.
inline double process_memory_limit() {
  return std::min(memory_status(&MEMORYSTATUSEX::ullTotalVirtual),
                  job_memory(JOB_OBJECT_LIMIT_PROCESS_MEMORY,
                             &JOBOBJECT_EXTENDED_LIMIT_INFORMATION::ProcessMemoryLimit));
}

#else

// What this process shares with those that it starts.
inline double shared_memory_limit() {
#ifdef _SC_PHYS_PAGES
  const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
  if (pages > 0) return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
  return kUnlimitedMemory;
}

inline double resource_limit(int resource) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kUnlimitedMemory;
  return static_cast<double>(limit.rlim_cur);
}

// What holds for each process on its own: `ulimit -v` and `ulimit -d`.
inline double process_memory_limit() {
  return std::min(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
}

#endif

}  // namespace metastable
