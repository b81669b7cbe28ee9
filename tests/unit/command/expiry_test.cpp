#include "core/command/expiry.hpp"

#include "tests/unit/support/fixtures.hpp"
#include "tests/unit/support/property.hpp"

namespace f2m::test {

TEST_CASE("a time is read back as it was written") {
  for_all([](const Draw& draw) {
    const auto time = WallTime() + 1ms * draw.between(0, 8'000'000'000'000);
    return parse_time(format_time(time)) == time;
  });
}

TEST_CASE("the forms of ISO 8601") {
  const auto ten = parse_time("2026-01-05T10:00:00Z");
  REQUIRE(ten);
  for (const char* text : {"2026-01-05T10:00Z", "2026-01-05 11:00:00+01:00", "20260105T043000-0530",
                           "2026-01-05t12:00:00.000999+02", "2026-01-05T10:00:00,0z"}) {
    CAPTURE(text);
    CHECK((parse_time(text) == ten));
  }
  CHECK(parse_time("2026-01-05T10:00:00"));
  CHECK((parse_time("9999-12-31T23:59:59Z") > ten));
  CHECK((parse_time("2040-01-01T00:00:00") > ten));
  for (const char* text : {"", "2026-01-05", "10:00:00Z", "2026-02-30T10:00Z", "2026-01-05T24:00Z", "1767607200",
                           "2026-01-05T10:00:00.Z", "2026-01-05T10:00:00+1", "2026-01-05T10:00:00Z and more"}) {
    CAPTURE(text);
    CHECK_FALSE(parse_time(text));
  }
}

}  // namespace f2m::test
