#include "core/plan/probe_schedule.hpp"

#include <algorithm>

namespace f2m {
namespace {

constexpr double kShareOfBusyLine = 0.035;
constexpr double kShareOfIdleLine = 0.1;
/// Most probes listen only briefly. One in this many waits the whole timeout, in case the device has become slower.
constexpr unsigned kRound = 4;
constexpr unsigned kEagerProbes = 8;

}  // namespace

void ProbeSchedule::restart(Instant now) {
  *this = {};
  last_ = now;
}

Instant ProbeSchedule::due(Instant line_allows, bool line_is_shared) const {
  if (rushed_) return last_;
  if (!line_is_shared) return last_ + 1s;
  return std::max(line_allows, last_ + (count_ < kEagerProbes ? 1s : 5s));
}

ProbeSchedule::Probe ProbeSchedule::begin(Instant now, Duration timeout, Duration slowest, double demand) {
  const Duration brief = std::min(timeout, std::max<Duration>(slowest * 2, 100ms));
  const Duration average = (brief * (kRound - 1) + timeout) / kRound;
  const double share = demand > 0.5 ? kShareOfBusyLine : kShareOfIdleLine;
  const bool in_full = ++count_ % kRound == 0 && !rushed_;
  last_ = now;
  rushed_ = false;
  return {count_, in_full ? timeout : brief, now + from_seconds(to_seconds(average) / share)};
}

}  // namespace f2m
