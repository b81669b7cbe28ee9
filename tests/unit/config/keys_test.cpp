#include "tests/unit/support/fixtures.hpp"

namespace f2m::test {
namespace {

using Rows = std::vector<std::pair<std::string, std::string>>;

std::string point_keys(const std::string& keys) { return "points: {a: {register: 0, " + keys + "}}"; }
std::string step_keys(const std::string& keys) { return "actions: {go: {steps: [{" + keys + "}]}}"; }

void expect_each(const Rows& rows, bool is_mistake) {
  for (const auto& row : rows) {
    const std::string found = mistakes_in(with_device(row.first));
    CAPTURE(row.first);
    CAPTURE(found);
    CHECK(has(found, row.second));
    CHECK(has(found, "error:") == is_mistake);
  }
}

}  // namespace

TEST_CASE("a key that has no effect gets a warning") {
  expect_each({{point_keys("min: 0, max: 200"), "use 'valid'"},
               {point_keys("step: 1"), "'step' has no effect"},
               {point_keys("guarded: true"), "'guarded' has no effect"},
               {point_keys("bit: 0, writable: true, max: 1"), "not a number"},
               {point_keys("bit: 0, deadband: 1"), "'deadband' has no effect"},
               {point_keys("enum: {0: a}, total: true"), "'total' has no effect"},
               {point_keys("type: string, words: 2, decimals: 1"), "'decimals' has no effect"},
               {point_keys("type: string, words: 2, order: CDAB"), "only the byte swap"},
               {point_keys("type: hex, words: 2, encoding: latin1"), "only a string"},
               {point_keys("table: coil, order: BADC"), "has no order"},
               {point_keys("table: status"), "'register' has no effect"},
               {point_keys("poll: once, heartbeat: 1min"), "read only once"},
               {point_keys("access: write_only, writable: true, poll: 1s"), "never read"},
               {point_keys("access: secret, writable: true, ha: {icon: 'mdi:key'}"), "no entity"},
               {point_keys("bit: 0, ha: {precision: 1}"), "'precision' has no effect"},
               {point_keys("writable: true, write: {verify: false, confirm_within: 1s}"), "not read back"},
               {point_keys("writable: true, write: {function: 5}"), "table: coil"},
               {point_keys("type: i16, enum: {65535: none}"), "never shown"},
               {"defaults: {min: 0}, " + point_keys("unit: V"), "'min' has no effect"},
               {"profile: pego-twm3io, defaults: {guarded: true}", "'defaults' has no effect"},
               {"never_read: {holding: [0]}, " + point_keys("unit: V"), "read all the same"},
               {"connect_delay: 1s, " + point_keys("unit: V"), "no effect on a rtu bus"},
               {"groups: [{stride: 2, " + point_keys("unit: V") + "}]", "without 'for'"},
               {"points: {a: {register: 0, type: f32}, b: {register: 1, type: f32}}", "'b' starts inside 'a'"},
               {"register_base: 30001, points: {a: {table: holding, register: 40003}}", "wire address 10002"},
               {"fixed_reads: {holding: [8..9]}, " + point_keys("unit: V"), "holds no point"},
               {step_keys("write: 1, table: coil, value: 1, order: BADC"), "'order' has no effect"},
               {step_keys("read: 1, value: 2"), "'value' has no effect"},
               {step_keys("write: 1, table: coil, value: 7"), "add 'function: 5'"},
               {step_keys("write: 1, words: 2, function: 6, value: 7"), "function 16 is sent"},
               {"actions: {go: {arguments: {on: {type: bool, max: 1}}, steps: [{write: 1, value: $on}]}}",
                "'max' has no effect"}},
              false);
}

TEST_CASE("an impulse relay and a decimal point in a text are no mistakes") {
  CHECK(mistakes_in(with_device(
            point_keys("type: bool, writable: true, write: {register: 5, values: {on: 1, off: 1}}"))) == "");
  CHECK(mistakes_in(with_device(step_keys("write: 1, words: 2, as: text, value: 1.5"))) == "");
}

TEST_CASE("a key in `defaults` or a pattern need only apply to some points") {
  CHECK(mistakes_in(with_device("defaults: {deadband: 1}, points: {a: {register: 0}, b: {register: 1, bit: 0}}")) ==
        "");
  CHECK(mistakes_in(with_device(R"(profile: pine-rb01c1, points: {"*": {deadband: 1}, aout0: {writable: false}})"))
            .find("no effect") == std::string::npos);
}

TEST_CASE("what could not be sent as it is written is a mistake") {
  expect_each(
      {{step_keys("write: 24, words: 2, value: 1000.0"), "type: f32"},
       {step_keys("write: 24, value: 1.5"), "cannot be sent"},
       {step_keys("write: 24, value: 70000"), "cannot be sent"},
       {step_keys("write: 24, value: -1"), "cannot be sent"},
       {step_keys("write: 24, words: 5, value: 1"), "at most 4 words"},
       {step_keys("write: 24, type: f32, words: 1, value: 1"), "takes 2 words"},
       {step_keys("write: 24, type: f32, as: text, value: 1"), "not both"},
       {step_keys("write: 24, table: coil, words: 4, value: 5"), "one coil"},
       {"actions: {go: {arguments: {n: {max: 5, default: 9}}, steps: [{write: 1, value: $n}]}}", "would be refused"},
       {point_keys("values: {on: 1, off: 1}"), "two different codes"},
       {point_keys("bit: 0, values: {on: 1, off: 0}"), "use 'invert'"},
       {point_keys("type: f32, enum: {0: a}, writable: true, write: {values: {a: 1}}"), "numbers of its 'enum'"},
       {point_keys("invert: true"), "does not apply"},
       {point_keys("valid: {min: 2, max: 1}"), "above"},
       {point_keys("writable: true, step: 0"), "above 0"},
       {point_keys("bits: 0..3, writable: true, write: {scale: 2}"), "write scale"},
       {point_keys("total: lifelong"), "lifetime"},
       {point_keys("unit: !include unit.yaml"), "'!include'"},
       {"fixed_reads: {holding: [1..4]}, " + point_keys("type: f32"), "in two"},
       {"fixed_reads: {holding: [0..4]}, " + point_keys("access: secret, writable: true"), "never be read"}},
      true);
}

TEST_CASE("a tag on the password is a mistake, and a password that only looks like one is not shown") {
  const std::string devices = with_device(point_keys("unit: V"));
  CHECK(has(mistakes_in("mqtt:\n  username: a\n  password: !secret mqtt_pw\n" + devices), "error: the tag '!secret'"));
  const std::string found = mistakes_in("mqtt:\n  username: a\n  password: !hunter2\n" + devices);
  CHECK(has(found, "in quotes"));
  CHECK_FALSE(has(found, "hunter2"));
  CHECK(mistakes_in("mqtt: {username: a, password: !!str 123}\n" + devices) == "");
}

}  // namespace f2m::test
