#pragma once

#include <memory>

#include "core/bus/stream.hpp"

namespace f2m {

/// Tries each address of the bus's host. It gives up when `cancel` rings. Throws BusError.
std::unique_ptr<Stream> open_tcp_stream(const Bus& bus, const Bell& cancel);

}  // namespace f2m
