#pragma once

#include "core/config/read_device.hpp"

namespace f2m {

/// Holds a device's address and serial settings against Modbus, and against what its profile says it can do.
void check_line_rules(const DeviceSource& source, const Device& device, const Bus& bus);

}  // namespace f2m
