#include "core/mqtt/snapshot.hpp"

#include <utility>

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
  if (!latest.is_known()) return Message::retained(topics.of(state.device->id, spec.id), "");
  // Where the layout has no point topics, nothing would keep a retained one up to date.
  return {.topic = topics.of(state.device->id, spec.id),
          .payload = measurement_json(spec, latest.measurement, format_time(latest.time)),
          .retain = topics.has_point_topics()};
}

void Snapshot::request() {
  request_gateway();
  for (const auto& [id, state] : site_.devices) {
    request_entities(id);
    waiting_[id] = site_.stamp;
  }
}

void Snapshot::request_entities(const std::string& device) {
  if (waiting_.try_emplace(device, 0).second) devices_.push_back(device);
}

void Snapshot::cancel() {
  devices_.clear();
  waiting_.clear();
  next_point_ = 0;
}

std::vector<Message> Snapshot::next() {
  constexpr std::size_t kPointsAtATime = 64;
  std::vector<Message> messages;
  // Devices link to the gateway, so it must be known first.
  if (std::exchange(owes_gateway_, false)) {
    discovery_.add_gateway(messages, site_);
    return messages;
  }
  const DeviceState& state = site_.devices.at(devices_.front());
  const Device& device = *state.device;
  if (next_point_ == 0) {
    owed_until_ = waiting_.extract(device.id).mapped();
    messages.push_back(info_message(topics_, state));
    discovery_.add_actions(messages, state);
  }
  const std::size_t end = std::min(state.points.size(), next_point_ + kPointsAtATime);
  std::string together;
  JsonWriter json(together);
  json.begin_object();
  for (; next_point_ < end; ++next_point_) {
    const DeviceState::Latest& latest = state.points[next_point_];
    const Point& point = device.points[next_point_];
    discovery_.add_point(messages, state, point);
    if (!latest.is_known() || latest.stamp > owed_until_) continue;
    if (topics_.has_point_topics()) messages.push_back(state_message(topics_, state, next_point_));
    if (topics_.has_device_topics())
      write_measurement(json.key(point.id), point, latest.measurement, format_time(latest.time));
  }
  json.end_object();
  if (together != "{}") messages.push_back({topics_.of(device.id), std::move(together)});
  if (next_point_ == state.points.size()) {
    if (state.online && state.online_stamp <= owed_until_)
      messages.push_back(availability_message(topics_, device, *state.online));
    devices_.pop_front();
    next_point_ = 0;
  }
  return messages;
}

}  // namespace f2m
