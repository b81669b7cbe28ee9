#pragma once

#include "daemon/sim/bus.hpp"

namespace f2m::sim {

/// Bytes that reach the master together, `offset` after the reply's start. With none, the connection closes.
struct Burst {
  Duration offset;
  Bytes bytes;
};

/// A reply's frame as the master receives it, with its fault applied. Never empty.
std::vector<Burst> bursts_of(ByteView frame, const Reply& reply);

}  // namespace f2m::sim
