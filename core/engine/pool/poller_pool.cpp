#include "core/engine/pool/poller_pool.hpp"

#include <algorithm>

#include "core/engine/pool/poller.hpp"
#include "core/plan/line_plan.hpp"

namespace f2m {

PollerPool::PollerPool(ConfigPtr config, ReportSink& sink, Memory& memory) : services_(*config, time_, sink, memory) {
  reconfigure(std::move(config), [] {});
}

PollerPool::~PollerPool() { stop(); }

void PollerPool::stop() { retire(nullptr); }

/// Ends the pollers that `next` has no use for. Their ports are free once this returns.
void PollerPool::retire(const ConfigPtr& next) {
  const auto stays = [&](const Running& line) {
    const Bus& bus = line.access->bus();
    if (!next || std::find(next->buses.begin(), next->buses.end(), bus) == next->buses.end()) return false;
    const std::vector<DevicePtr> devices = next->devices_on(bus);
    return is_can(bus.type) ? std::find(devices.begin(), devices.end(), line.devices[0]) != devices.end()
                            : !devices.empty();
  };
  const auto leaving = std::stable_partition(running_.begin(), running_.end(), stays);
  {
    const std::lock_guard lock(mutex_);
    for (auto line = leaving; line != running_.end(); ++line) {
      for (const DevicePtr& device : line->devices) by_device_.erase(device->id);
      line->poller->request_stop(next);
    }
  }
  running_.erase(leaving, running_.end());
}

void PollerPool::reconfigure(ConfigPtr config, const std::function<void()>& announce) {
  retire(config);
  const std::lock_guard lock(mutex_);
  announce();
  for (const Bus& bus : config->buses) start_lines(bus, config);
  by_device_.clear();
  for (const Running& line : running_) {
    for (const DevicePtr& device : line.devices) by_device_[device->id] = line.poller.get();
  }
}

void PollerPool::start_lines(const Bus& bus, const ConfigPtr& config) {
  for (std::vector<DevicePtr>& devices : lines_of(bus, config->devices_on(bus))) {
    std::shared_ptr<BusAccess> access;
    Running* same = nullptr;
    for (Running& line : running_) {
      if (line.access->bus().id != bus.id) continue;
      access = line.access;
      if (!is_can(bus.type) || line.devices == devices) same = &line;
    }
    if (same == nullptr) {
      if (!access) access = std::make_shared<BusAccess>(bus);
      running_.push_back({access, devices, std::make_unique<Poller>(access, config, devices, services_)});
    } else if (same->devices != devices) {
      same->devices = std::move(devices);
      same->poller->reconfigure(config);
    }
  }
}

void PollerPool::submit(Command command) {
  const std::lock_guard lock(mutex_);
  const auto found = by_device_.find(command.device->id);
  if (found == by_device_.end())
    throw CommandFailure(CommandError::Expired, "its bus is stopping or being set up anew");
  found->second->submit(std::move(command));
}

std::optional<std::string> PollerPool::stuck_bus(Instant now) const {
  for (const Running& line : running_) {
    if (!line.poller->is_alive(now) || !line.access->is_alive(now)) return line.access->bus().id;
  }
  return std::nullopt;
}

}  // namespace f2m
