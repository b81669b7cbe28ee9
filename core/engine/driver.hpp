#pragma once

#include "core/model/command.hpp"
#include "core/model/config.hpp"

namespace f2m {

/// Sits between a bus and the rest of the daemon: it puts measurements into the value table, and takes commands.
/// It has no thread and never sleeps. Whoever runs it calls step(), and waits for the time that this gives.
class Driver {
 public:
  virtual ~Driver() = default;

  /// One result will be reported for it.
  virtual void submit(Command command) = 0;
  /// Those that have not begun.
  virtual std::size_t waiting_commands() const = 0;
  /// Takes this config's devices on its bus, and leaves those that it already has undisturbed.
  virtual void reconfigure(ConfigPtr config) = 0;
  /// Begins to let go of all devices. Timed outputs go back at once, unless the config that comes `next` has them.
  virtual void stop(ConfigPtr next) = 0;
  virtual bool has_stopped() const = 0;

  /// Does one piece of work, with at most one exchange. Gives the time at which there is more.
  virtual Instant step() = 0;
};

}  // namespace f2m
