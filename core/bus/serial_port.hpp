#pragma once

#include <memory>

#include "core/bus/stream.hpp"

namespace f2m {

/// Throws BusError.
std::unique_ptr<Stream> open_serial_port(const Bus& bus);

}  // namespace f2m
