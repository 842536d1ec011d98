#include "core/support/pool.h"

#include <algorithm>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace i3p3 {
namespace {

constexpr std::chrono::milliseconds kPollInterval{50};

struct Cancelled : std::exception {};

}  // namespace

void Pool::check(int worker) {
  if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
  if (worker != 0 || Clock::now() - last_poll_ < kPollInterval) return;
  poll_(done_.load(std::memory_order_relaxed));
  last_poll_ = Clock::now();
}

void Pool::run(std::size_t count, int threads, const Task& task) {
  std::atomic<std::size_t> next{0};
  std::mutex mutex;
  std::exception_ptr failure;
  const auto guarded = [&](const auto& work) {
    try {
      work();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex);
      if (!failure) failure = std::current_exception();
      cancelled_ = true;
    }
  };
  const auto work = [&](int worker) {
    guarded([&] {
      for (std::size_t i = next++; i < count; i = next++) {
        check(worker);
        task(i, worker);
      }
    });
  };

  const std::size_t wanted = std::min(count, static_cast<std::size_t>(threads));
  std::vector<std::thread> helpers;
  std::vector<std::future<void>> finished;
  helpers.reserve(wanted);
  guarded([&] {
    for (std::size_t worker = 1; worker < wanted; ++worker) {
      std::packaged_task<void(int)> job(work);
      finished.push_back(job.get_future());
      try {
        helpers.emplace_back(std::move(job), static_cast<int>(worker));
      } catch (const std::system_error&) {
        finished.pop_back();  // the system has no more threads; fewer give the same result
        break;
      }
    }
  });
  work(0);
  guarded([&] {
    for (const std::future<void>& helper : finished) {
      while (helper.wait_for(kPollInterval) != std::future_status::ready) check(0);
    }
  });
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace i3p3
