#pragma once

#include <map>

#include "core/model/report.hpp"

namespace f2m {

/// Splits a record by the log's pattern. One that does not fit is all text.
Event parse_event(const EventLog& log, std::string_view record);

/// Where in a device's event log we are. The records at both ends show later which way the log has moved.
struct EventCursor {
  unsigned count = 0;
  unsigned counter = 0;
  std::optional<bool> newest_first;
  std::string first, last;

  std::string to_text() const;
  static std::optional<EventCursor> from_text(std::string_view text);
};

struct EventProgress {
  /// A record that must be read before more can be said.
  std::optional<unsigned> wanted;
  std::vector<Event> fresh;  // oldest first
  EventCursor cursor;
};

/// What is new since `before`, from the log's status word and the records that were read so far, by index.
/// With no `before`, nothing is new.
EventProgress find_new_events(const EventLog& log, const std::optional<EventCursor>& before, std::uint16_t status,
                              const std::map<unsigned, std::string>& records);

/// By the times in the first and last record.
bool looks_newest_first(const EventLog& log, std::string_view first, std::string_view last);

}  // namespace f2m
