#include "core/mqtt/outbox.hpp"

#include "core/mqtt/payloads.hpp"

namespace f2m {
namespace {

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

bool Outbox::send(const Readings& readings, Uplink& uplink) {
  const Device& device = *readings.device;
  const std::string time = format_time(readings.time);
  for (; sent_of_next_ < readings.items.size(); ++sent_of_next_) {
    const Reading& reading = readings.items[sent_of_next_];
    const Point& point = device.points[reading.point];
    const Qos qos = reading.kind == Reading::Kind::Edge ? Qos::AtLeastOnce : Qos::AtMostOnce;
    if (!uplink.has_room(qos)) return false;
    uplink.publish(
        Message::retained(topics_.of(device.id, point.id), measurement_json(point, reading.measurement, time), qos));
  }
  return true;
}

void Outbox::confirm(std::uint64_t mark) {
  for (; first_mark_ < mark && sent_ > 0; ++first_mark_, --sent_) {
    if (entries_.front().on_delivered) entries_.front().on_delivered();
    bytes_ -= size_of(entries_.front());
    entries_.pop_front();
  }
}

std::vector<Outbox::Entry> Outbox::take_after_loss() {
  sent_ = sent_of_next_ = 0;
  return take_from(0);
}

std::vector<Outbox::Entry> Outbox::take_unsent() { return take_from(sent_ + (sent_of_next_ > 0 ? 1 : 0)); }

std::vector<Outbox::Entry> Outbox::take_from(std::size_t first) {
  std::vector<Entry> taken;
  std::size_t kept = first;
  for (std::size_t i = first; i < entries_.size(); ++i) {
    if (!entries_[i].outlives_connection) {
      bytes_ -= size_of(entries_[i]);
      taken.push_back(std::move(entries_[i]));
    } else if (kept++ != i) {
      entries_[kept - 1] = std::move(entries_[i]);
    }
  }
  entries_.resize(kept);
  return taken;
}

}  // namespace f2m
