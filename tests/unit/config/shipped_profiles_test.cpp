#include <algorithm>
#include <set>

#include "core/config/load.hpp"
#include "core/plan/line_plan.hpp"
#include "tests/unit/support/fixtures.hpp"

namespace f2m::test {
namespace {

/// Counts, codes, and values that their manual gives no unit.
bool may_lack_unit(const std::string& id) {
  const auto parts = {"count",   "missed_changes", "outputs",    "maintenance", "leds",    "alarm_delay", "measurement",
                      "range_",  "scale_",         "_gain",      "decimals",    "minimum", "filter",      "password",
                      "address", "version",        "model_code", "selected_",   "event"};
  return std::any_of(parts.begin(), parts.end(), [&](const char* part) { return has(id, part); });
}

void check_points(const Device& device) {
  std::set<std::string> ids;
  std::set<std::string> names;
  for (const Point& point : device.points) {
    CAPTURE(point.id);
    CHECK(ids.insert(point.id).second);
    CHECK((!point.name.empty() && names.insert(point.name).second && !has(point.name, "<")));
    if (!point.encoding.is_number()) continue;
    CHECK((!point.unit.empty() || may_lack_unit(point.id)));
    CHECK((!point.write || (point.write->min && point.write->max)));
  }
  for (const Action& action : device.actions) CHECK(ids.insert(action.id).second);
}

/// Each register of a read is listed as readable, and no value is read in part.
void check_read(const Span& span, const Device& listed) {
  CAPTURE(describe(span, listed.register_base));
  CHECK(span.count <= listed.limits.max_read);
  std::vector<Span> readable = listed.limits.readable;
  for (const Point& point : listed.points) {
    if (point.is_read()) readable.push_back(point.source);
    if (span.overlaps(point.source)) CHECK((point.role != Role::Secret && span.contains(point.source)));
  }
  for (unsigned at = span.address; at < span.end(); ++at) {
    const Span one{span.table, static_cast<std::uint16_t>(at), 1};
    CHECK(std::any_of(readable.begin(), readable.end(), [&](const Span& known) { return known.contains(one); }));
  }
}

}  // namespace

TEST_CASE("every shipped profile is sound") {
  REQUIRE(shipped_profile_names().size() == 5);
  for (const std::string& name : shipped_profile_names()) {
    CAPTURE(name);
    const auto profile = load_profile(name);
    REQUIRE(profile.value.has_value());
    check_points(profile.value->device);
    for (const char* settings :
         {"", ", poll: 50ms", ", points: {'*': {poll: 1s, enabled: true}}", ", points: {'*1*': {enabled: false}}"}) {
      const Config config = config_from(with_device("profile: " + name + settings));
      const auto plans = plan_line(config.buses[0], config.devices);
      for (const Read& read : plans[0].reads) check_read(read.span, profile.value->device);
    }
  }
}

TEST_CASE("settings stay slow when a device is sped up") {
  const DevicePtr converter = device_with("profile: esam-id5000, poll: 100ms");
  CHECK(point_of(*converter, "measurement").period == 100ms);
  CHECK(point_of(*converter, "filter").period == 1min);
}

TEST_CASE("only what is harmless on the transfer switch is unguarded") {
  const DevicePtr ats = device_with("profile: bticino-m7000cbncu03");
  std::string open;
  for (const Point& point : ats->points) open += point.write && point.write->allowed ? point.id + " " : "";
  for (const Action& action : ats->actions) open += action.allowed ? action.id + " " : "";
  CHECK(open == "rem1 rem2 rem3 rem4 rem5 rem6 rem7 rem8 set_clock read_events read_parameter ");
  CHECK(ats->actions.size() == 16 + 9);
}

}  // namespace f2m::test
