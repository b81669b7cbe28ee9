#include "core/bus/connection_habits.hpp"

#include <algorithm>

namespace f2m {
namespace {

constexpr Duration kShortestIdle = 1s;
/// After this, the peer gets the chance to show that it has changed.
constexpr Duration kMemory = 1h;

}  // namespace

void ConnectionHabits::opened(Instant now) {
  last_use_ = now;
  answers_ = 0;
}

void ConnectionHabits::answered(Instant now) {
  last_use_ = now;
  if (++answers_ > 1) single_uses_ = 0;
}

void ConnectionHabits::closed_by_peer(Instant now, bool took_request) {
  const Duration idle = now - last_use_;
  if (idle < kShortestIdle) {
    if (answers_ == 1 && ++single_uses_ >= 2) takes_one_request_until_ = now + kMemory;
  } else if (took_request && answers_ > 0) {
    forgets_after_ = std::max(idle / 2, kShortestIdle);
    forgets_until_ = now + kMemory;
  }
}

}  // namespace f2m
