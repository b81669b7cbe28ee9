#include "core/engine/bus_keeper.hpp"

namespace f2m {
namespace {

constexpr Duration kRetryInterval = 1s;

}  // namespace

BusKeeper::Change BusKeeper::tend(Instant now, Instant& wake) {
  if (channel_.is_open()) return Change::None;
  if (const auto opened = std::exchange(opened_, std::nullopt)) {
    // Servers close connections that are idle or old. One that worked is reopened at once, with no device offline.
    const bool worked = channel_.answers() > answers_at_opening_ || now - *opened > kRetryInterval;
    if (!worked) return lose(wake);
    next_attempt_ = now;
  }
  if (now < next_attempt_) {
    wake = std::min(wake, next_attempt_);
    return Change::None;
  }
  if (!channel_.open()) return lose(wake);
  opened_ = Clock::now();
  answers_at_opening_ = channel_.answers();
  access_.log().opened(access_.bus());
  is_lost_ = false;
  return Change::Opened;
}

BusKeeper::Change BusKeeper::lose(Instant& wake) {
  next_attempt_ = Clock::now() + kRetryInterval;
  wake = std::min(wake, next_attempt_);
  access_.log().failed(access_.bus(), channel_.fault());
  return std::exchange(is_lost_, true) ? Change::None : Change::Lost;
}

}  // namespace f2m
