#include "core/engine/event_reader.hpp"

#include <algorithm>

#include "core/codec/text_types.hpp"

namespace f2m {

EventReader::EventReader(DevicePtr device, const Line& line, Conversation& conversation)
    : device_(std::move(device)),
      line_(line),
      conversation_(conversation),
      key_(memory_key("events", *device_, "log")) {
  if (const auto stored = line.memory.recall(key_)) cursor_ = EventCursor::from_text(*stored);
}

void EventReader::note_status(std::uint16_t status) {
  // A new event moves the records to other indexes.
  if (status != status_ || !is_behind()) records_.clear();
  status_ = status;
}

std::uint16_t EventReader::read_status() { return conversation_.read(device_->event_log->status, {})[0]; }

void EventReader::select(unsigned index, bool repeatable) {
  conversation_.write(device_->event_log->select, Words{static_cast<std::uint16_t>(index)},
                      device_->event_log->function, {.repeatable = repeatable});
}

/// The device moves on to the next record with each read, so a read is never simply repeated.
std::string EventReader::read_selected() {
  const EventLog& log = *device_->event_log;
  const Words words = conversation_.read(log.record, {.repeatable = false});
  return decode_text({.type = Type::String, .words = log.record.count, .latin1 = log.latin1}, words).value_or("");
}

std::string EventReader::read_record(unsigned index) {
  for (unsigned attempt = 0;; ++attempt) {
    select(index, true);
    try {
      return read_selected();
    } catch (const CommandFailure& failure) {
      if (failure.error() != CommandError::Timeout || attempt >= device_->retries) throw;
    }
  }
}

void EventReader::advance() {
  EventProgress progress = find_new_events(*device_->event_log, cursor_, *status_, records_);
  if (progress.wanted) {
    select(*progress.wanted, false);
    records_[*progress.wanted] = read_selected();
    return;
  }
  if (const std::uint16_t status = read_status(); status != status_) return note_status(status);
  caught_up_with_ = status_;
  cursor_ = progress.cursor;
  if (progress.fresh.empty()) {
    if (!has_reported_) line_.memory.remember(key_, cursor_->to_text());
    return;
  }
  has_reported_ = true;
  const auto& points = device_->points;
  const auto point = std::find_if(points.begin(), points.end(), [](const Point& p) { return p.role == Role::Event; });
  line_.sink.report(Events{device_,
                           static_cast<PointIndex>(point - points.begin()),
                           WallClock::now(),
                           std::move(progress.fresh),
                           {key_, cursor_->to_text()}});
}

std::vector<Event> EventReader::newest(unsigned count) {
  const EventLog& log = *device_->event_log;
  const unsigned stored = std::min(static_cast<unsigned>(log.count.take(read_status())), log.capacity);
  count = std::min(count, stored);
  if (count == 0) return {};
  const bool is_known = cursor_ && cursor_->newest_first;
  const bool newest_first =
      is_known ? *cursor_->newest_first : looks_newest_first(log, read_record(0), read_record(stored - 1));
  std::vector<Event> events;
  for (unsigned age = count; age-- > 0;) {
    events.push_back(parse_event(log, read_record(newest_first ? age : stored - 1 - age)));
    // A whole log takes seconds, and the line's other devices must not wait for that.
    conversation_.pause(1ms);
  }
  return events;
}

}  // namespace f2m
