#include "core/bus/connection_habits.hpp"

#include <algorithm>

namespace f2m {
namespace {

constexpr Duration kShortestIdle = 1s;
/// A peer that closes after each reply takes a moment to do so, in which it may answer more requests.
constexpr Duration kShortLife = 500ms;
/// After this, the peer gets the chance to show that it has changed.
constexpr Duration kMemory = 1h;
/// A peer that is restarting also ends connections early, so it gets its first chance soon.
constexpr Duration kFirstSpell = 5s;

}  // namespace

void ConnectionHabits::opened(Instant now) {
  last_use_ = now;
  first_answer_.reset();
}

void ConnectionHabits::answered(Instant now) {
  last_use_ = now;
  if (!first_answer_) first_answer_ = now;
  if (now - *first_answer_ >= kShortLife) {
    short_lives_ = 0;
    one_request_spell_ = 0s;
  }
}

void ConnectionHabits::closed_by_peer(Instant now, bool took_request) {
  if (!first_answer_) return;
  const Duration idle = now - last_use_;
  if (now - *first_answer_ < kShortLife) {
    if (++short_lives_ < 2) return;
    one_request_spell_ = std::clamp(one_request_spell_ * 4, kFirstSpell, kMemory);
    takes_one_request_until_ = now + one_request_spell_;
  } else if (took_request && idle >= kShortestIdle) {
    forgets_after_ = std::max(idle / 2, kShortestIdle);
    forgets_until_ = now + kMemory;
  }
}

}  // namespace f2m
