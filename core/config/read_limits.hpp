#pragma once

#include "core/config/device_scope.hpp"

namespace f2m {

ReadLimits read_limits(const Layers& settings, const Numbering& numbering);
/// Once points and actions are known: adds what they forbid to read or write, and checks the limits against them.
void complete_limits(const Layers& settings, Device& device);

}  // namespace f2m
