#include "core/mqtt/snapshot.hpp"

#include <set>

#include "core/mqtt/payloads.hpp"

namespace f2m {

Message availability_message(const Topics& topics, const Device& device, bool online) {
  return Message::retained(topics.availability(device.id), online ? "online" : "offline", Qos::AtLeastOnce);
}

Message info_message(const Topics& topics, const DeviceState& state) {
  return Message::retained(topics.of(state.device->id, "info"), info_json(*state.device, state.identity));
}

Message state_message(const Topics& topics, const DeviceState& state, PointIndex point) {
  const Point& spec = state.device->points[point];
  const DeviceState::Latest& latest = state.points[point];
  return Message::retained(
      topics.of(state.device->id, spec.id),
      latest.is_known() ? measurement_json(spec, latest.measurement, format_time(latest.time)) : "");
}

void Snapshot::request() {
  const std::set<std::string> waiting(devices_.begin() + (next_point_ > 0 ? 1 : 0), devices_.end());
  for (const auto& [id, state] : site_.devices) {
    if (!waiting.contains(id)) devices_.push_back(id);
  }
}

std::vector<Message> Snapshot::next() {
  constexpr std::size_t kPointsAtATime = 64;
  const DeviceState& state = site_.devices.at(devices_.front());
  const Device& device = *state.device;
  std::vector<Message> messages;
  if (next_point_ == 0) messages.push_back(info_message(topics_, state));
  const std::size_t end = std::min(state.points.size(), next_point_ + kPointsAtATime);
  for (; next_point_ < end; ++next_point_) {
    if (state.points[next_point_].is_known()) messages.push_back(state_message(topics_, state, next_point_));
  }
  if (next_point_ == state.points.size()) {
    if (state.online) messages.push_back(availability_message(topics_, device, *state.online));
    devices_.pop_front();
    next_point_ = 0;
  }
  return messages;
}

}  // namespace f2m
