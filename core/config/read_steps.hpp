#pragma once

#include "core/config/device_scope.hpp"

namespace f2m {

/// One step of `action`, whose arguments have been read.
Step read_step(const Field& field, const Action& action, const DeviceScope& scope, const Device& device);

}  // namespace f2m
