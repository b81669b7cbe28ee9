#pragma once

#include "daemon/sim/bus.hpp"

namespace f2m::sim {

struct Frame {
  /// The address and the PDU. At least two bytes, or none if the frame is past reading.
  Bytes body;
  bool sound = false;
  std::uint16_t transaction = 0;  ///< On Modbus TCP.
};

/// Removes the request at the front of `received`, once all of it is there.
std::optional<Frame> take_request(Framing framing, Bytes& received);

/// A reply's bytes, spoilt if its fault is a bad checksum.
Bytes frame_reply(const Reply& reply, std::uint16_t transaction);

}  // namespace f2m::sim
