#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "core/model/config.hpp"
#include "core/model/memory.hpp"
#include "core/model/report.hpp"

namespace f2m {

class Poller;

/// A poller for each bus that has devices, and on CAN for each board.
class PollerPool final : public CommandSink {
 public:
  PollerPool(const Config& config, ReportSink& sink, Memory& memory);
  PollerPool(const PollerPool&) = delete;
  PollerPool& operator=(const PollerPool&) = delete;
  ~PollerPool() override;

  void submit(Command command) override;
  /// Stops them all side by side, and returns once each has made its last report.
  void stop();

 private:
  std::vector<std::unique_ptr<Poller>> pollers_;
  std::mutex mutex_;
  std::map<std::string, Poller*> by_device_;
};

}  // namespace f2m
