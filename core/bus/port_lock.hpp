#pragma once

#include <string>

#include "core/bus/channel.hpp"

namespace f2m {

/// Opens a serial port for this process alone, without touching its settings. Throws BusError.
Descriptor claim_port(const std::string& path);

/// `error` is an errno value, or 0 for a hang-up.
BusError lost_port(const std::string& path, int error);

}  // namespace f2m
