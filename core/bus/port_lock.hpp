#pragma once

#include <string>

#include "core/system/descriptor.hpp"

namespace f2m {

/// Opens a serial port for this process alone, without touching its settings. Throws BusError.
Descriptor claim_port(const std::string& path);

}  // namespace f2m
