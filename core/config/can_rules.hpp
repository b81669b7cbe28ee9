#pragma once

#include "core/config/read_device.hpp"

namespace f2m {

/// For a device that can be on CAN, the option that pins its write function. It is taken on any bus, so that moving a
/// device needs no other change.
void read_can_option(const DeviceSource& source, DeviceDraft& draft);

/// Reports what the CAN protocol cannot carry.
void check_can_rules(const DeviceSource& source, const Device& device, const Bus& bus);

}  // namespace f2m
