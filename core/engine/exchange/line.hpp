#pragma once

#include "core/bus/port.hpp"
#include "core/model/memory.hpp"
#include "core/model/report.hpp"
#include "core/model/time_source.hpp"
#include "core/plan/scheduler.hpp"

namespace f2m {

/// What the devices that take turns on one port share.
struct Line {
  Instant now() const { return time.now(); }
  Reply exchange(Request request);

  BusType type;
  const TimeSource& time;
  Port& port;
  ReportSink& sink;
  Memory& memory;
  Scheduler scheduler;

  bool has_one_device = false;
  /// Once the line is stopping, no exchange lasts beyond this.
  Instant closes_at = kNever;
  /// How many requests were ever answered, and all the time that exchanges have taken.
  std::uint64_t answers = 0;
  Duration busy_time{};
};

}  // namespace f2m
