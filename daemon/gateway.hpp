#pragma once

#include "core/engine/poller_pool.hpp"
#include "core/mqtt/bridge.hpp"

namespace f2m {

/// The running daemon: pollers and bridge, wired together, for as long as this lives.
class Gateway {
 public:
  explicit Gateway(const Config& config)
      : store_(config.state_dir, config.mqtt.base_topic), bridge_(config, store_), pollers_(config, bridge_, store_) {
    bridge_.start(pollers_);
  }
  Gateway(const Gateway&) = delete;
  Gateway& operator=(const Gateway&) = delete;
  ~Gateway() {
    pollers_.stop();
    bridge_.stop();
  }

 private:
  Store store_;
  Bridge bridge_;
  PollerPool pollers_;
};

}  // namespace f2m
