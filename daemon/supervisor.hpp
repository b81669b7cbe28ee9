#pragma once

#include <optional>
#include <string>

#include "core/model/time.hpp"

namespace f2m {

/// Tells systemd, or a container's health check, how the daemon is doing. With neither, it does nothing.
class Supervisor {
 public:
  /// `alive_file` is touched as the watchdog is pinged, unless it is empty.
  explicit Supervisor(std::string alive_file);

  static void ready();
  static void reloading();
  static void stopping();

  /// Call it every interval(). It pings the watchdog only while no thread is stuck.
  void report(const std::string& status, const std::optional<std::string>& stuck_thread);
  Duration interval() const { return interval_; }

 private:
  std::string alive_file_;
  Duration interval_ = 1s;
  std::string status_;
};

}  // namespace f2m
