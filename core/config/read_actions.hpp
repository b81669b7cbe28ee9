#pragma once

#include "core/config/device_scope.hpp"
#include "core/model/device.hpp"

namespace f2m {

/// Adds the `actions` of a profile or device, and those of its groups. The device's points must be read already.
void read_actions(const Field& owner, const DeviceScope& scope, Device& device);

}  // namespace f2m
