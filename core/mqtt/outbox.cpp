#include "core/mqtt/outbox.hpp"

#include <algorithm>

#include "core/mqtt/payloads.hpp"

namespace f2m {
namespace {

bool is_edge(const Reading& reading) { return reading.kind == Reading::Kind::Edge; }

std::size_t size_of(const Outbox::Entry& entry) {
  if (const auto* readings = std::get_if<Readings>(&entry.content)) {
    return sizeof entry + readings->items.capacity() * sizeof(Reading);
  }
  const auto& message = std::get<Message>(entry.content);
  return sizeof entry + message.topic.size() + message.payload.size();
}

}  // namespace

void Outbox::add(Entry entry) {
  bytes_ += size_of(entry);
  entries_.push_back(std::move(entry));
}

void Outbox::pump(Uplink& uplink) {
  while (sent_ < entries_.size()) {
    const Entry& entry = entries_[sent_];
    if (const auto* message = std::get_if<Message>(&entry.content)) {
      if (!uplink.has_room(message->qos)) return;
      uplink.publish(*message);
    } else if (!send(std::get<Readings>(entry.content), uplink)) {
      return;
    }
    ++sent_;
    sent_of_next_ = 0;
    uplink.set_mark(sent_mark(), entry.outlives_connection || entry.on_delivered);
  }
}

/// A poll is one message for each point, and then one for the device, as far as the layout has them.
bool Outbox::send(const Readings& readings, Uplink& uplink) {
  const Device& device = *readings.device;
  const std::string time = format_time(readings.time);
  for (; topics_.has_point_topics() && sent_of_next_ < readings.items.size(); ++sent_of_next_) {
    const Reading& reading = readings.items[sent_of_next_];
    const Point& point = device.points[reading.point];
    const Qos qos = is_edge(reading) ? Qos::AtLeastOnce : Qos::AtMostOnce;
    if (!uplink.has_room(qos)) return false;
    uplink.publish(
        Message::retained(topics_.of(device.id, point.id), measurement_json(point, reading.measurement, time), qos));
  }
  if (!topics_.has_device_topics() || readings.items.empty()) return true;
  const Qos qos =
      std::any_of(readings.items.begin(), readings.items.end(), is_edge) ? Qos::AtLeastOnce : Qos::AtMostOnce;
  if (!uplink.has_room(qos)) return false;
  uplink.publish({topics_.of(device.id), readings_json(readings, time), qos});
  return true;
}

void Outbox::confirm(std::uint64_t mark) {
  for (; first_mark_ < mark && sent_ > 0; ++first_mark_, --sent_) {
    if (entries_.front().on_delivered) entries_.front().on_delivered();
    bytes_ -= size_of(entries_.front());
    entries_.pop_front();
  }
}

void Outbox::abandon(const Keeper& keep) {
  sent_ = sent_of_next_ = bytes_ = 0;
  for (Entry& entry : std::exchange(entries_, {})) {
    if (entry.outlives_connection) {
      add(std::move(entry));
    } else if (auto* readings = std::get_if<Readings>(&entry.content)) {
      if (!readings->items.empty()) keep(std::move(*readings));
    } else if (entry.on_lost) {
      entry.on_lost();
    }
  }
}

void Outbox::shed_readings(const Keeper& keep) {
  for (Entry& entry : entries_) {
    auto* readings = std::get_if<Readings>(&entry.content);
    if (readings == nullptr || readings->items.empty()) continue;
    // The emptied entry stays, since the receipts on their way count entries.
    bytes_ -= size_of(entry);
    keep({readings->device, readings->time, std::exchange(readings->items, {})});
    bytes_ += size_of(entry);
  }
  sent_of_next_ = 0;
}

}  // namespace f2m
