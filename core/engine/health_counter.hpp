#pragma once

#include "core/bus/channel.hpp"
#include "core/model/health.hpp"

namespace f2m {

void count_exchange(DeviceHealth& health, const Reply& reply);

}  // namespace f2m
