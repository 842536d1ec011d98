// Threads that live for one loop, with the calling thread as one of them.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <utility>

namespace i3p3 {

class Pool {
 public:
  // Called now and then with the share of work done, on the calling thread only.
  // It may throw to interrupt the work.
  using Poll = std::function<void(double)>;
  // Runs one task. Workers are numbered from 0, the calling thread.
  using Task = std::function<void(std::size_t task, int worker)>;

  Pool(int threads, Poll poll) : threads_(threads), poll_(std::move(poll)) {}

  int threads() const { return threads_; }

  // Runs tasks 0 to count - 1 and joins. The first exception from any thread is rethrown.
  void run(std::size_t count, const Task& task) { run(count, threads_, task); }
  void run(std::size_t count, int threads, const Task& task);

  // Long tasks call this often. It throws when the work is to stop.
  void check(int worker);

  void report(double done) { done_.store(done, std::memory_order_relaxed); }

 private:
  using Clock = std::chrono::steady_clock;

  int threads_;
  Poll poll_;
  Clock::time_point last_poll_ = Clock::now();
  std::atomic<double> done_{0};
  std::atomic<bool> cancelled_{false};
};

}  // namespace i3p3
