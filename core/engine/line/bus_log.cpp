#include "core/engine/line/bus_log.hpp"

#include <utility>

#include "core/system/log.hpp"

namespace f2m {

void BusLog::opened(const Bus& bus) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(owes_opening_, false)) log::info("bus {}: opened {}", bus.id, describe(bus));
}

void BusLog::failed(const Bus& bus, const std::string& fault, Instant now) {
  // A fault that has stayed away this long is news again.
  constexpr Duration kMemory = 1min;
  const std::lock_guard lock(mutex_);
  std::erase_if(last_seen_, [&](const auto& seen) { return now - seen.second > kMemory; });
  if (!last_seen_.insert_or_assign(fault, now).second) return;
  log::error("bus {}: {}", bus.id, fault);
  owes_opening_ = true;
}

}  // namespace f2m
