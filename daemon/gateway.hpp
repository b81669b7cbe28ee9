#pragma once

#include "core/engine/poller_pool.hpp"
#include "core/mqtt/bridge.hpp"

namespace f2m {

/// The running daemon: pollers and bridge, wired together, for as long as this lives.
class Gateway {
 public:
  explicit Gateway(const Config& config) : bridge_(config), pollers_(config, bridge_) { bridge_.start(pollers_); }
  Gateway(const Gateway&) = delete;
  Gateway& operator=(const Gateway&) = delete;
  ~Gateway() {
    pollers_.stop();
    bridge_.stop();
  }

 private:
  Bridge bridge_;
  PollerPool pollers_;
};

}  // namespace f2m
