#pragma once

#include "daemon/gateway.hpp"
#include "daemon/web/status_server.hpp"

namespace f2m {

/// Keeps the status server as the config wants it. If its port is taken, the daemon goes on and it is tried again.
class StatusPage {
 public:
  /// Call it about once a second.
  void tend(const Gateway& gateway);
  void stop() { server_.reset(); }

 private:
  Instant started_ = Clock::now();
  std::optional<HttpSettings> settings_;
  std::optional<StatusServer> server_;
  Throttle failure_log_{10min};
};

}  // namespace f2m
