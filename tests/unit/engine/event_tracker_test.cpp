#include "core/engine/reading/event_tracker.hpp"

#include <fmt/core.h>

#include <deque>

#include "tests/unit/support/fixtures.hpp"
#include "tests/unit/support/property.hpp"

namespace f2m::test {
namespace {

EventLog layout() {
  return {.count = {8, 8}, .counter = {0, 8}, .capacity = 100, .pattern = "<date>;<time>;<code>,<text>"};
}

struct Controller {
  std::vector<std::string> add(std::int64_t count) {
    std::vector<std::string> texts;
    for (; count > 0; --count) {
      texts.push_back(fmt::format("event {}", ++total));
      clock += 1;
      records.push_back(fmt::format("2026/01/05;{:08};E1,{}", clock, texts.back()));
      if (records.size() > 100) records.pop_front();
    }
    return texts;
  }

  std::vector<std::string> catch_up() {
    std::map<unsigned, std::string> read;
    const auto status = static_cast<std::uint16_t>(records.size() << 8U | total % modulus);
    EventProgress progress;
    while ((progress = find_new_events(layout(), cursor, status, read)).wanted) {
      read[*progress.wanted] = records.at(newest_first ? records.size() - 1 - *progress.wanted : *progress.wanted);
    }
    cursor = EventCursor::from_text(progress.cursor.to_text());
    std::vector<std::string> texts;
    for (const Event& event : progress.fresh) texts.push_back(event.text);
    return texts;
  }

  bool newest_first = false;
  unsigned modulus = 100;
  unsigned total = 0;
  unsigned clock = 50000;
  std::deque<std::string> records;
  std::optional<EventCursor> cursor;
};

}  // namespace

TEST_CASE("the manual's event record parses") {
  const Event event = parse_event(layout(), "2012/07/18;09:34:52;E1100, CAMBIO MODALITÀ IN: MODALITÀ OFF, X");
  CHECK(event.text == "CAMBIO MODALITÀ IN: MODALITÀ OFF, X");
  CHECK(event.code == "E1100");
  CHECK(event.device_time == "2012-07-18T09:34:52");
  CHECK(parse_event(layout(), "odd record").text == "odd record");
}

TEST_CASE("each event comes once and in order, in either index order and past either wrap") {
  for_all([](const Draw& draw) {
    Controller device{.newest_first = draw.coin(), .modulus = draw.coin() ? 100U : 101U};
    device.add(draw.between(0, 130));
    bool right = device.catch_up().empty();
    for (int round = 0; round < 4; ++round) {
      const auto added = device.add(draw.between(0, 5) == 0 ? draw.between(90, 100) : draw.between(0, 8));
      right = right && device.catch_up() == added;
    }
    return right;
  });
}

TEST_CASE("events are found after the clock is set back, and after the log is cleared") {
  for (const bool newest_first : {false, true}) {
    Controller device{.newest_first = newest_first};
    device.add(20);
    device.catch_up();
    device.clock = 0;
    auto added = device.add(2);
    CHECK(device.catch_up() == added);
    device.records.clear();
    added = device.add(3);
    CHECK(device.catch_up() == added);
  }
}

}  // namespace f2m::test
