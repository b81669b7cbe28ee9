#include "daemon/gateway.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace f2m {
namespace {

/// Pollers and bridge tell an unchanged device by its being the same object.
void reuse_unchanged_devices(Config& next, const Config& running) {
  std::map<std::string_view, DevicePtr> before;
  for (const Bus& bus : running.buses) {
    if (std::find(next.buses.begin(), next.buses.end(), bus) == next.buses.end()) continue;
    for (const DevicePtr& device : running.devices_on(bus)) before[device->id] = device;
  }
  for (DevicePtr& device : next.devices) {
    if (const auto found = before.find(device->id); found != before.end() && *found->second == *device)
      device = found->second;
  }
}

}  // namespace

Gateway::Gateway(Config config)
    : config_(std::make_shared<const Config>(std::move(config))),
      store_(config_->state_dir, config_->mqtt.base_topic),
      bridge_(config_, store_),
      pollers_(config_, bridge_, store_) {
  bridge_.start(pollers_);
}

Gateway::~Gateway() {
  pollers_.stop();
  bridge_.stop();
}

void Gateway::reload(Config config) {
  // Together these two name the store, which holds what the outputs are owed.
  if (config.state_dir != config_->state_dir) throw std::invalid_argument("a new state_dir needs a restart");
  if (config.mqtt.base_topic != config_->mqtt.base_topic)
    throw std::invalid_argument("a new base_topic needs a restart");
  reuse_unchanged_devices(config, *config_);
  config_ = std::make_shared<const Config>(std::move(config));
  pollers_.reconfigure(config_, [this] { bridge_.reconfigure(config_); });
}

std::optional<std::string> Gateway::stuck_thread() const {
  const Instant now = Clock::now();
  if (!bridge_.is_alive(now)) return "the MQTT bridge";
  const auto bus = pollers_.stuck_bus(now);
  return bus ? std::optional("the poller of bus " + *bus) : std::nullopt;
}

std::string Gateway::status() const {
  std::string text;
  bridge_.inspect([&](const SiteState& site) {
    text = fmt::format("{} of {} devices online, broker {}", site.devices_online(), site.devices.size(),
                       site.link.is_connected ? "connected" : "not connected");
  });
  return text;
}

}  // namespace f2m
