// Worker threads. None outlives its call, so a forked R process can use them too.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <future>
#include <vector>

namespace metastable {

// Called now and then by long work, on the calling thread only. It stops the work by throwing.
using Poll = std::function<void()>;

// Polls once in about a million steps of a loop.
inline void poll_at(std::size_t step, const Poll& poll) {
  if (step % (std::size_t{1} << 20) == 0) poll();
}

// Raised when the caller gives up or a task fails; long tasks look at it between rounds.
using StopFlag = std::atomic<bool>;

// Runs task(i, stop) for each i below `count`, in order of i, on up to `threads` workers, while
// the calling thread does `meanwhile()` and then polls. The first exception stops the rest, and is
// rethrown once all have ended.
template <class Task>
void run_tasks(std::size_t count, int threads, const Poll& poll, const Task& task,
               const Poll& meanwhile = {}) {
  StopFlag stop{false};
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    try {
      for (std::size_t i = next++; i < count && !stop; i = next++) task(i, stop);
    } catch (...) {
      stop = true;
      throw;
    }
  };
  std::vector<std::future<void>> workers;  // their destructors wait for the threads
  try {
    while (workers.size() < std::min<std::size_t>(count, std::max(threads, 1))) {
      workers.push_back(std::async(std::launch::async, work));
    }
    if (meanwhile) meanwhile();
    for (auto& worker : workers) {
      while (worker.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) poll();
      worker.get();
    }
  } catch (...) {
    stop = true;
    throw;
  }
}

// Runs the short jobs job(i) for each i below `count`, with the calling thread among the workers.
// Cut work into jobs without regard to `threads`, and results will not depend on it.
template <class Job>
void run_jobs(std::size_t count, int threads, const Job& job) {
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    for (std::size_t i = next++; i < count; i = next++) job(i);
  };
  std::vector<std::future<void>> workers;
  while (workers.size() + 1 < std::min<std::size_t>(count, std::max(threads, 1))) {
    workers.push_back(std::async(std::launch::async, work));
  }
  work();
  for (auto& worker : workers) worker.get();
}

}  // namespace metastable
