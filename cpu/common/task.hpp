// What every task shares: the tally that it returns, and the flag that stops it early.
#pragma once

#include <array>
#include <atomic>
#include <map>

#include "checked.hpp"

namespace perco {

// Exact totals under a key of four small integers. Each engine documents its key.
using Tally = std::map<std::array<int, 4>, i128>;

struct Cancelled : std::runtime_error {
  Cancelled() : std::runtime_error("the task was cancelled") {}
};

class Stop {
 public:
  void request() { requested_.store(true, std::memory_order_relaxed); }
  void poll() const {
    if (requested_.load(std::memory_order_relaxed)) throw Cancelled();
  }

 private:
  std::atomic<bool> requested_{false};
};

}  // namespace perco
