#include "core/engine/poller_pool.hpp"

#include "core/engine/poller.hpp"

namespace f2m {

PollerPool::PollerPool(const Config& config, ReportSink& sink, Memory& memory) {
  forget_orphaned_reverts(config, memory);
  for (const Bus& bus : config.buses) {
    const std::vector<DevicePtr> devices = config.devices_on(bus);
    if (devices.empty()) continue;
    const auto access = std::make_shared<BusAccess>(bus);
    for (const auto& line : lines_of(bus, devices)) {
      pollers_.push_back(std::make_unique<Poller>(access, line, sink, memory));
      for (const DevicePtr& device : line) by_device_[device->id] = pollers_.back().get();
    }
  }
}

PollerPool::~PollerPool() { stop(); }

void PollerPool::stop() {
  {
    const std::lock_guard lock(mutex_);
    by_device_.clear();
  }
  for (const auto& poller : pollers_) poller->request_stop();
  pollers_.clear();
}

void PollerPool::submit(Command command) {
  const std::lock_guard lock(mutex_);
  const auto found = by_device_.find(command.device->id);
  if (found == by_device_.end()) throw CommandFailure(CommandError::Expired, "the daemon is stopping");
  found->second->submit(std::move(command));
}

}  // namespace f2m
