#pragma once

#include <functional>

#include "core/bus/channel.hpp"
#include "core/model/memory.hpp"
#include "core/model/report.hpp"
#include "core/plan/scheduler.hpp"

namespace f2m {

/// What the devices of one poller share.
struct Line {
  Channel& channel;
  Scheduler& scheduler;
  ReportSink& sink;
  Memory& memory;
  /// Gives the line to the other devices until the given time, or a little longer. False if the daemon is stopping.
  std::function<bool(Instant)> serve_others_until;
};

}  // namespace f2m
