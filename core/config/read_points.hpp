#pragma once

#include "core/config/device_scope.hpp"
#include "core/model/device.hpp"

namespace f2m {

/// A choice that a profile leaves to the device's `options`.
struct Option {
  std::string name;
  std::vector<std::string> values;  // the first is the default
};

struct PointSet {
  std::vector<Point> points;  // the disabled ones too
  std::vector<Option> options;
  std::vector<Span> other_variants;
  Shared<PointRef> word_order;
  Shared<EventLog> event_log;
};

/// The profile's points, with the device's options and adjustments, and then the device's own. Either may be absent.
PointSet read_points(const Field& profile, const Field& device, const DeviceScope& scope);

/// `poll`: a duration, or `once`.
std::optional<Duration> read_period(const Field& field);

}  // namespace f2m
