#pragma once

#include "core/model/device.hpp"

namespace f2m::fuzz {

struct Target {
  DevicePtr device;
  std::string id;
};

/// Each writable point and action of the shipped profiles, as shipped and unlocked, and a point of each other type.
std::vector<Target> all_targets();

}  // namespace f2m::fuzz
