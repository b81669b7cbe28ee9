#pragma once

#include "core/config/device_scope.hpp"

namespace f2m {

/// Nothing for a point that is not writable.
Shared<WriteRule> read_write_rule(const Layers& fields, const Point& point, const DeviceScope& scope);

}  // namespace f2m
