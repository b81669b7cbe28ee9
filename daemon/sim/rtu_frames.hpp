#pragma once

#include "daemon/sim/bus.hpp"
#include "daemon/sim/line_settings.hpp"

namespace f2m::sim {

/// The size of the RTU request at the front of `received`, once all of it is there.
std::optional<std::size_t> complete_request_size(ByteView received);

/// Bytes that reach the master together, `offset` after the reply's start.
struct Burst {
  Duration offset;
  Bytes bytes;
};

/// A reply as an RTU master receives it, with its fault applied. Never empty.
std::vector<Burst> rtu_bursts(const Reply& reply, const LineSettings& line);

}  // namespace f2m::sim
