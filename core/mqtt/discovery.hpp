#pragma once

#include "core/model/json.hpp"
#include "core/mqtt/message.hpp"
#include "core/mqtt/site_state.hpp"
#include "core/mqtt/topics.hpp"

namespace f2m {

/// The retained configs from which Home Assistant makes its entities. With discovery off, there are none.
class Discovery {
 public:
  struct GatewayEntity {
    std::string id, platform, name, members_json;
  };

  /// `prefix` is empty if discovery is off.
  Discovery(const Topics& topics, std::string prefix) : topics_(topics), prefix_(std::move(prefix)) {}

  const std::string& prefix() const { return prefix_; }
  void set_prefix(std::string prefix) { prefix_ = std::move(prefix); }
  /// Where Home Assistant says that it has started.
  std::string status_topic() const { return prefix_ + "/status"; }
  /// An entity's ids come from the base topic and from ids alone, so no name, bus or address changes them.
  std::string config_topic(std::string_view prefix, std::string_view platform, std::string_view device,
                           std::string_view id) const;

  void add_point(std::vector<Message>& messages, const DeviceState& state, const Point& point) const;
  void add_actions(std::vector<Message>& messages, const DeviceState& state) const;
  void add_gateway(std::vector<Message>& messages, const SiteState& site) const;
  std::vector<GatewayEntity> gateway_entities(const SiteState& site) const;

 private:
  /// The members that all entities have. `state` is null for the gateway's own.
  void begin_entity(JsonWriter& json, const DeviceState* state, std::string_view id, std::string_view name) const;
  void write_device(JsonWriter& json, const DeviceState* state) const;

  const Topics& topics_;
  std::string prefix_;
};

}  // namespace f2m
