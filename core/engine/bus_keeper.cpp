#include "core/engine/bus_keeper.hpp"

#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr Duration kRetryInterval = 1s;
/// A fault that has stayed away this long is news again.
constexpr Duration kFaultMemory = 1min;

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
  if (std::exchange(owes_log_of_opening_, false)) log::info("bus {}: opened {}", bus_.id, describe(bus_));
  is_lost_ = false;
  return Change::Opened;
}

BusKeeper::Change BusKeeper::lose(Instant& wake) {
  const Instant now = Clock::now();
  next_attempt_ = now + kRetryInterval;
  wake = std::min(wake, next_attempt_);
  std::erase_if(logged_, [&](const auto& fault) { return now - fault.second > kFaultMemory; });
  if (logged_.insert_or_assign(channel_.fault(), now).second) {
    log::error("bus {}: {}", bus_.id, channel_.fault());
    owes_log_of_opening_ = true;
  }
  return std::exchange(is_lost_, true) ? Change::None : Change::Lost;
}

}  // namespace f2m
