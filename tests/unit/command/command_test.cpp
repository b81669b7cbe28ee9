#include "core/command/interpret.hpp"
#include "core/model/json.hpp"
#include "tests/unit/support/fixtures.hpp"
#include "tests/unit/support/property.hpp"

namespace f2m::test {
namespace {

constexpr const char* kPoints = R"(points: {
  relay: {table: coil, register: 0, writable: true},
  set: {register: 1, type: i16, scale: 0.1, writable: true, min: 5, max: 80.05, not_available: [666]},
  big: {register: 2, type: u64, writable: true},
  mode: {register: 6, enum: {0: off, 2: Auto}, writable: true},
  text: {register: 7, type: string, words: 3, writable: true},
  risky: {register: 10, writable: true, guarded: true},
  meter: {register: 11}})";

/// The value to write, "toggle", or the error's name.
std::string outcome(const Device& device, std::string_view target, std::string_view payload) {
  try {
    const auto work = std::get<SetPoint>(interpret(device, target, parse_payload(payload), {}));
    return (work.value ? to_json(*work.value) : "toggle") + (work.hold ? " for " + format_duration(*work.hold) : "");
  } catch (const CommandFailure& failure) {
    return std::string(name_of(failure.error()));
  }
}

}  // namespace

TEST_CASE("commands in every form") {
  const DevicePtr d = device_with(kPoints);
  for (const char* on : {"ON", "on", "true", "True", "1", "\"ON\"", " on\n", R"({"value":true})", R"({"value":"On"})",
                         R"({"value":1})"}) {
    CHECK_MESSAGE(outcome(*d, "relay", on) == "true", on);
  }
  CHECK(outcome(*d, "relay", "0") == "false");
  CHECK(outcome(*d, "relay", "Toggle") == "toggle");
  CHECK(outcome(*d, "relay", R"({"value":"ON","for":"500ms"})") == "true for 500ms");
  CHECK(outcome(*d, "set", "5.14") == "5.1");
  CHECK(outcome(*d, "set", "\"20\"") == "20");
  CHECK(outcome(*d, "big", R"({"value":18446744073709551615})") == "18446744073709551615");
  CHECK(outcome(*d, "mode", "AUTO") == "\"Auto\"");
  CHECK(outcome(*d, "mode", "0") == "\"off\"");
  CHECK(outcome(*d, "text", "TOGGLE") == "\"TOGGLE\"");
}

TEST_CASE("bad commands name their error") {
  const DevicePtr d = device_with(kPoints);
  for (const char* junk : {"",
                           "abc",
                           "NaN",
                           "inf",
                           "5,1",
                           "ON",
                           "TOGGLE",
                           "\xFF\xFE",
                           "{",
                           "{}",
                           "[5]",
                           "null",
                           "5 V",
                           R"({"value":null})",
                           R"({"value":true})",
                           R"({"value":[6]})",
                           R"({"value":6} x)",
                           R"({"value":6,"value":7})",
                           R"({"value":6,"fro":"1s"})",
                           R"({"value":6,"for":500})"}) {
    CHECK_MESSAGE(outcome(*d, "set", junk) == "invalid_payload", junk);
  }
  CHECK(outcome(*d, "set", "6" + std::string(4096, ' ')) == "invalid_payload");
  CHECK(outcome(*d, "set", std::string("6\0", 2)) == "invalid_payload");
  for (const char* far : {"4.99", "80.1", "80.05", "1e300", "66.6"})
    CHECK_MESSAGE(outcome(*d, "set", far) == "out_of_range", far);
  CHECK(outcome(*d, "relay", "2") == "out_of_range");
  CHECK(outcome(*d, "big", "18446744073709551616") == "out_of_range");
  CHECK(outcome(*d, "mode", "1") == "out_of_range");
  CHECK(outcome(*d, "meter", "1") == "read_only");
  CHECK(outcome(*d, "nothing", "1") == "unknown_point");
  CHECK(outcome(*d, "risky", "1") == "not_allowed");
  CHECK(outcome(*device_with(std::string("allow: [risky], ") + kPoints), "risky", "1") == "1");
  CHECK(outcome(*device_with(std::string("read_only: true, ") + kPoints), "relay", "1") == "read_only");
}

TEST_CASE("the id comes back even from a bad command, and a measurement is told by its quality") {
  CHECK(parse_payload(R"({"value":[1],"id":"a\"1"})").id_json == R"("a\"1")");
  CHECK(parse_payload(R"({"id":7,"value":1})").id_json == "7");
  CHECK(parse_payload(R"({"value":true,"flags":[],"quality":"good"})").has_quality);
  CHECK_FALSE(parse_payload(R"({"value":{"quality":1}})").has_quality);
}

TEST_CASE("no payload gets a value past the range") {
  const DevicePtr d = device_with(kPoints);
  for_all([&](const Draw& draw) {
    const std::string text = draw.text_from("0123456789.-e\"{},", 5);
    const auto value = Decimal::parse(outcome(*d, "set", draw.coin() ? text : R"({"value":)" + text + "}"));
    return !value || (*value >= number("5") && *value <= number("80"));
  });
}

}  // namespace f2m::test
