#pragma once

#include <map>

#include "core/model/report.hpp"

namespace f2m {

/// The latest that is known of one device.
struct DeviceState {
  struct Latest {
    Measurement measurement;
    WallTime time;  // zero until it is first measured

    bool is_known() const { return time != WallTime(); }
  };

  explicit DeviceState(DevicePtr known) : device(std::move(known)), points(device->points.size()) {}

  void apply(const Readings& readings) {
    for (const Reading& reading : readings.items) points[reading.point] = {reading.measurement, readings.time};
  }

  DevicePtr device;
  std::optional<bool> online;
  std::vector<Latest> points;
};

/// By device id.
using SiteState = std::map<std::string, DeviceState, std::less<>>;

}  // namespace f2m
