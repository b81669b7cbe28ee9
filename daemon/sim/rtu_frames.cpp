#include "daemon/sim/rtu_frames.hpp"

#include <algorithm>

#include "core/framing/checksum.hpp"

namespace f2m::sim {
namespace {

constexpr std::size_t kShortestFrame = 4;
constexpr std::size_t kLongestFrame = 256;
constexpr std::size_t kByteCountOffset = 6;
/// A UART hands over what it receives a FIFO at a time.
constexpr std::size_t kFifoSize = 16;
constexpr std::size_t kPieceSize = 3;

}  // namespace

// A pseudo-terminal does not keep the gaps that end frames on a wire, so the end is found from the content.
std::optional<std::size_t> complete_request_size(ByteView received) {
  if (received.size() < kShortestFrame) return std::nullopt;
  const Function function{received[1]};
  std::size_t size = kLongestFrame;
  if (function >= Function::ReadCoils && function <= Function::WriteRegister) {
    size = 8;
  } else if (function == Function::WriteCoils || function == Function::WriteRegisters) {
    if (received.size() > kByteCountOffset) size = std::size_t{9} + received[kByteCountOffset];
  } else if (crc16(received) == 0) {
    size = received.size();
  }
  return received.size() >= size ? std::optional(size) : std::nullopt;
}

std::vector<Burst> rtu_bursts(const Reply& reply, const LineSettings& line) {
  Bytes frame = reply.pdu;
  frame.insert(frame.begin(), reply.address);
  append_crc(frame);

  std::vector<Burst> bursts;
  Duration elapsed{};
  const auto send = [&](ByteView bytes, std::size_t burst_size = kFifoSize, Duration pause = {}) {
    while (!bytes.empty()) {
      const ByteView burst = bytes.first(std::min(burst_size, bytes.size()));
      elapsed += line.wire_time(burst.size());
      bursts.push_back({elapsed, Bytes(burst.begin(), burst.end())});
      elapsed += pause;
      bytes = bytes.subspan(burst.size());
    }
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
    case FaultKind::Pieces: send(frame, kPieceSize, fault.delay); break;
    case FaultKind::StrayBytes:
      send(fault.stray);
      send(frame);
      break;
    case FaultKind::CutShort: send(ByteView(frame).first(frame.size() - 3)); break;
    case FaultKind::BadChecksum:
      // The data is what breaks, so a master that skips the check shows a wrong value.
      frame[frame.size() - 3] ^= 0x01U;
      send(frame);
      break;
    default: send(frame);
  }
  return bursts;
}

}  // namespace f2m::sim
