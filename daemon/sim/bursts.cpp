#include "daemon/sim/bursts.hpp"

#include <algorithm>

namespace f2m::sim {
namespace {

/// A UART hands over what it receives a FIFO at a time.
constexpr std::size_t kFifoSize = 16;
constexpr std::size_t kPieceSize = 3;

}  // namespace

std::vector<Burst> bursts_of(ByteView frame, const Reply& reply) {
  std::vector<Burst> bursts;
  Duration elapsed{};
  const auto send_in_pieces = [&](ByteView bytes, std::size_t size, Duration pause) {
    while (!bytes.empty()) {
      const ByteView burst = bytes.first(std::min(size, bytes.size()));
      elapsed += reply.line.wire_time(burst.size());
      bursts.push_back({elapsed, Bytes(burst.begin(), burst.end())});
      elapsed += pause;
      bytes = bytes.subspan(burst.size());
    }
  };
  const auto send = [&](ByteView bytes) {
    send_in_pieces(bytes, reply.line.framing == Framing::Tcp ? bytes.size() : kFifoSize, {});
  };

  if (!reply.fault) {
    send(frame);
    return bursts;
  }
  const Fault& fault = *reply.fault;
  switch (fault.kind) {
    case FaultKind::Twice:
      send(frame);
      elapsed += fault.delay;
      send(frame);
      break;
    case FaultKind::Pieces: send_in_pieces(frame, kPieceSize, fault.delay); break;
    case FaultKind::StrayBytes:
      send(fault.stray);
      send(frame);
      break;
    case FaultKind::CutShort: send(frame.first(frame.size() - 3)); break;
    case FaultKind::Close: bursts.push_back({fault.delay, {}}); break;
    case FaultKind::CloseAfter:
      send(frame);
      bursts.push_back({elapsed + fault.delay, {}});
      break;
    default: send(frame);
  }
  return bursts;
}

}  // namespace f2m::sim
