#include "core/values/change_filter.hpp"

#include "tests/unit/support/fixtures.hpp"

namespace f2m::test {
namespace {

using Kind = Reading::Kind;

struct Watched {
  explicit Watched(const std::string& keys) : point(point_with(keys)) {}

  std::optional<Kind> next(const Measurement& measurement, bool exact = false) {
    const auto kind = filter.offer(point, previous ? &*previous : nullptr, {measurement, 0, exact, carrier}, now += 1s);
    previous = measurement;
    return kind;
  }

  Point point;
  ChangeFilter filter;
  std::optional<Measurement> previous;
  std::optional<Duration> carrier;
  Instant now;
};

}  // namespace

TEST_CASE("a point is published when its value, quality or flags change") {
  Watched watched("unit: V");
  CHECK(watched.next({number("1")}) == Kind::Change);
  CHECK_FALSE(watched.next({number("1")}));
  CHECK(watched.next({number("1"), Quality::Uncertain}) == Kind::Change);
  CHECK(watched.next({number("1"), Quality::Uncertain, {.over_range = true}}) == Kind::Change);
}

TEST_CASE("a deadband counts from what was last published, and hides neither a flag nor a confirmation") {
  Watched watched("deadband: 1");
  watched.next({number("10")});
  CHECK_FALSE(watched.next({number("10.6")}));
  CHECK(watched.next({number("11.2")}) == Kind::Change);
  CHECK(watched.next({number("11.3")}, true) == Kind::Change);
  CHECK(watched.next({number("11.3"), Quality::Uncertain}) == Kind::Change);
}

TEST_CASE("a heartbeat neither hides a slow drift, nor a large step back") {
  Watched watched("deadband: 5, heartbeat: 2s");
  watched.next({number("10")});
  CHECK_FALSE(watched.next({number("12")}));
  CHECK(watched.next({number("14")}) == Kind::Repeat);
  CHECK(watched.next({number("15")}) == Kind::Change);
  CHECK_FALSE(watched.next({number("17")}));
  CHECK(watched.next({number("19")}) == Kind::Repeat);
  CHECK(watched.next({number("11")}) == Kind::Repeat);
}

TEST_CASE("min_interval holds a number back, but no change of quality and no confirmation") {
  Watched watched("min_interval: 3s");
  watched.next({number("1")});
  CHECK_FALSE(watched.next({number("2")}));
  CHECK(watched.filter.held_until(watched.point) == watched.now + 2s);
  CHECK_FALSE(watched.next({number("1")}));
  CHECK(watched.filter.held_until(watched.point) == kNever);
  CHECK(watched.next({number("3")}) == Kind::Change);
  CHECK(watched.next({number("4")}, true) == Kind::Change);
  CHECK(watched.next({number("4"), Quality::Uncertain}) == Kind::Change);
  CHECK(watched.next(Measurement::failed(ReadError::Timeout)) == Kind::Change);
  CHECK(watched.next({number("5")}) == Kind::Change);
}

TEST_CASE("a slow point keeps its own period in a faster read, but not for a change of quality") {
  Watched watched("poll: 3s");
  watched.carrier = 1s;
  CHECK(watched.next({number("1")}) == Kind::Change);
  CHECK_FALSE(watched.next({number("2")}));
  CHECK_FALSE(watched.next({number("3")}));
  CHECK(watched.next({number("3")}) == Kind::Change);
  CHECK(watched.next({number("3"), Quality::Uncertain}) == Kind::Change);
}

TEST_CASE("only a change between on and off is an edge") {
  Watched watched("bit: 0");
  CHECK(watched.next({true}) == Kind::Change);
  CHECK(watched.next({false}) == Kind::Edge);
  CHECK(watched.next(Measurement::failed(ReadError::Timeout)) == Kind::Change);
}

TEST_CASE("a heartbeat and `always` repeat an unchanged value") {
  Watched beating("heartbeat: 3s");
  beating.next({true});
  CHECK_FALSE(beating.next({true}));
  CHECK_FALSE(beating.next({true}));
  CHECK(beating.next({true}) == Kind::Repeat);
  Watched always("publish: always");
  always.next({true});
  CHECK(always.next({true}) == Kind::Repeat);
}

}  // namespace f2m::test
