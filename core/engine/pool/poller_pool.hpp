#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "core/engine/services.hpp"
#include "core/system/system_time.hpp"

namespace f2m {

class BusAccess;
class Poller;

/// A poller for each bus that has devices, and on CAN for each board. Only submit() and has_timed_outputs() may come
/// from another thread.
class PollerPool final : public CommandSink {
 public:
  PollerPool(ConfigPtr config, ReportSink& sink, Memory& memory);
  PollerPool(const PollerPool&) = delete;
  PollerPool& operator=(const PollerPool&) = delete;
  ~PollerPool() override;

  void submit(Command command) override;
  /// A bus that is equal, and a device that is the same object, go on undisturbed. `announce` is called after the last
  /// report of any poller that goes, and before the first of any new device.
  void reconfigure(ConfigPtr config, const std::function<void()>& announce);
  /// Stops them all side by side, and returns once each has made its last report.
  void stop();

  /// Call it about once a second.
  void tend() { services_.tend(); }
  bool has_timed_outputs() const { return services_.ledger.has_running_timers(); }
  /// The id of a bus whose thread is stuck.
  std::optional<std::string> stuck_bus(Instant now) const;

 private:
  struct Running {
    std::shared_ptr<BusAccess> access;
    std::vector<DevicePtr> devices;
    std::unique_ptr<Poller> poller;
  };

  void retire(const ConfigPtr& next);
  void start_lines(const Bus& bus, const ConfigPtr& config);

  SystemTime time_;
  Services services_;
  std::vector<Running> running_;
  std::mutex mutex_;
  std::map<std::string, Poller*> by_device_;
};

}  // namespace f2m
