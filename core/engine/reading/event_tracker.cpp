#include "core/engine/reading/event_tracker.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/text.hpp"

namespace f2m {
namespace {

struct MissingRecord {
  unsigned index;
};

class Search {
 public:
  Search(const EventLog& log, std::uint16_t status, const std::map<unsigned, std::string>& records)
      : log_(log), records_(records) {
    now_.count = std::min(static_cast<unsigned>(log.count.take(status)), log.capacity);
    now_.counter = static_cast<unsigned>(log.counter.take(status));
  }

  EventProgress since(const std::optional<EventCursor>& before) {
    if (before) now_.newest_first = before->newest_first;
    if (now_.count == 0) return {.cursor = now_};
    now_.first = record(0);
    now_.last = record(now_.count - 1);
    if (!before) return {.cursor = now_};
    for (const unsigned added : possible_additions(*before)) {
      if (fits(*before, added)) return {.fresh = newest(added), .cursor = now_};
    }
    return {.fresh = after_losing_track(*before), .cursor = now_};
  }

 private:
  const std::string& record(unsigned index) const {
    const auto found = records_.find(index);
    if (found == records_.end()) throw MissingRecord{index};
    return found->second;
  }

  /// A counter that runs "from 0 to 100" may wrap at 100 or at 101.
  std::vector<unsigned> possible_additions(const EventCursor& before) const {
    if (now_.counter >= before.counter) return {now_.counter - before.counter};
    const unsigned added = now_.counter + log_.capacity - before.counter;
    return added == 0 ? std::vector{1U} : std::vector{added, added + 1};
  }

  /// Whether the record that was the newest lies `added` places from one end. That also tells which end is the new one.
  bool fits(const EventCursor& before, unsigned added) {
    if (before.count == 0 || added >= now_.count || now_.count != std::min(log_.capacity, before.count + added))
      return false;
    const bool from_first = record(added) == before.first;
    const bool from_last = record(now_.count - 1 - added) == before.last;
    if (added == 0) return from_first && from_last;
    if (from_first != from_last) now_.newest_first = from_first;
    return from_first || from_last;
  }

  std::vector<Event> newest(unsigned count) const {
    const bool newest_first = now_.newest_first.value_or(looks_newest_first(log_, now_.first, now_.last));
    std::vector<Event> events;
    for (unsigned age = count; age-- > 0;)
      events.push_back(parse_event(log_, record(newest_first ? age : now_.count - 1 - age)));
    return events;
  }

  /// The log was cleared, or has turned over whole: all of it is new. If it still holds a record that we knew, it moves
  /// in some other way, and only the records' own times can tell what is new.
  std::vector<Event> after_losing_track(const EventCursor& before) const {
    std::vector<Event> events = newest(now_.count);
    const auto is_known = [&](const auto& entry) {
      return entry.second == before.first || entry.second == before.last;
    };
    if (before.count == 0 || std::none_of(records_.begin(), records_.end(), is_known)) return events;
    const std::string seen =
        std::max(parse_event(log_, before.first).device_time, parse_event(log_, before.last).device_time);
    std::erase_if(events, [&](const Event& event) { return event.device_time <= seen; });
    return events;
  }

  const EventLog& log_;
  const std::map<unsigned, std::string>& records_;
  EventCursor now_;
};

}  // namespace

Event parse_event(const EventLog& log, std::string_view record) {
  std::map<std::string_view, std::string> fields;
  std::string_view rest = record;
  for (std::string_view pattern = log.pattern; pattern.starts_with('<');) {
    const std::string_view name = pattern.substr(1, pattern.find('>') - 1);
    pattern.remove_prefix(name.size() + 2);
    const std::string_view separator = pattern.substr(0, pattern.find('<'));
    pattern.remove_prefix(separator.size());
    const std::size_t end = separator.empty() ? rest.size() : rest.find(separator);
    if (end == std::string_view::npos) return {.text = std::string(record)};
    fields[name] = trim(rest.substr(0, end));
    rest.remove_prefix(end + separator.size());
  }
  std::string date = fields["date"];
  std::replace(date.begin(), date.end(), '/', '-');
  return {fields["text"], fields["code"], date + (date.empty() || fields["time"].empty() ? "" : "T") + fields["time"]};
}

bool looks_newest_first(const EventLog& log, std::string_view first, std::string_view last) {
  return parse_event(log, first).device_time > parse_event(log, last).device_time;
}

// A record cannot hold a zero byte, so that separates the fields.
std::string EventCursor::to_text() const {
  return fmt::format("{1}{0}{2}{0}{3}{0}{4}{0}{5}", '\0', count, counter,
                     !newest_first   ? ""
                     : *newest_first ? "newest"
                                     : "oldest",
                     first, last);
}

std::optional<EventCursor> EventCursor::from_text(std::string_view text) {
  const auto parts = split(text, '\0');
  if (parts.size() != 5 || !parse_unsigned(parts[0]) || !parse_unsigned(parts[1])) return std::nullopt;
  return EventCursor{static_cast<unsigned>(*parse_unsigned(parts[0])), static_cast<unsigned>(*parse_unsigned(parts[1])),
                     parts[2].empty() ? std::nullopt : std::optional(parts[2] == "newest"), std::string(parts[3]),
                     std::string(parts[4])};
}

EventProgress find_new_events(const EventLog& log, const std::optional<EventCursor>& before, std::uint16_t status,
                              const std::map<unsigned, std::string>& records) {
  try {
    return Search(log, status, records).since(before);
  } catch (const MissingRecord& missing) {
    return {.wanted = missing.index};
  }
}

}  // namespace f2m
