#include "daemon/sim/frames.hpp"

#include <algorithm>
#include <numeric>

#include "core/framing/checksum.hpp"

namespace f2m::sim {
namespace {

constexpr std::size_t kShortestRtuFrame = 4;
constexpr std::size_t kLongestRtuFrame = 256;
constexpr std::size_t kLongestAsciiFrame = 513;
constexpr std::size_t kLongestBody = 254;
constexpr std::size_t kByteCountOffset = 6;
constexpr std::size_t kTcpPrefixSize = 6;  // transaction, protocol, length

Bytes take_front(Bytes& received, std::size_t size) {
  const auto end = received.begin() + static_cast<std::ptrdiff_t>(size);
  Bytes front(received.begin(), end);
  received.erase(received.begin(), end);
  return front;
}

Frame give_up(Bytes& received) {
  received.clear();
  return {};
}

std::uint8_t byte_sum(ByteView bytes) {
  return static_cast<std::uint8_t>(std::accumulate(bytes.begin(), bytes.end(), 0U));
}

// Neither a pseudo-terminal nor TCP keeps the gaps that end frames on a wire, so the end is found from the content.
std::size_t rtu_request_size(ByteView received) {
  const Function function{received[1]};
  if (function >= Function::ReadCoils && function <= Function::WriteRegister) return 8;
  if (function == Function::WriteCoils || function == Function::WriteRegisters) {
    return received.size() > kByteCountOffset ? std::size_t{9} + received[kByteCountOffset] : kLongestRtuFrame;
  }
  return crc16(received) == 0 ? received.size() : kLongestRtuFrame;
}

std::optional<Frame> take_rtu(Bytes& received) {
  if (received.size() < kShortestRtuFrame) return std::nullopt;
  const std::size_t size = rtu_request_size(received);
  if (received.size() < size) return std::nullopt;
  Frame frame{take_front(received, size)};
  frame.sound = crc16(frame.body) == 0;
  frame.body.resize(size - 2);
  if (!frame.sound) received.clear();
  return frame;
}

std::optional<Frame> take_ascii(Bytes& received) {
  const auto end = std::ranges::find(received, '\n');
  if (end == received.end()) {
    return received.size() > kLongestAsciiFrame ? std::optional(give_up(received)) : std::nullopt;
  }
  const Bytes taken = take_front(received, end - received.begin() + 1);
  std::string text(taken.begin(), taken.end());
  // A colon starts a frame afresh.
  text.erase(0, text.rfind(':'));
  if (text.size() < 9 || text.size() % 2 == 0 || !text.ends_with("\r\n")) return Frame{};

  constexpr std::string_view kDigits = "0123456789ABCDEF";
  Frame frame;
  for (std::size_t i = 1; i < text.size() - 2; i += 2) {
    const auto high = kDigits.find(text[i]);
    const auto low = kDigits.find(text[i + 1]);
    if (high == std::string_view::npos || low == std::string_view::npos) return Frame{};
    frame.body.push_back(static_cast<std::uint8_t>(high << 4U | low));
  }
  frame.sound = byte_sum(frame.body) == 0;
  frame.body.pop_back();
  return frame;
}

std::optional<Frame> take_tcp(Bytes& received) {
  if (received.size() < kTcpPrefixSize) return std::nullopt;
  const std::size_t length = word_at(received, 4);
  if (word_at(received, 2) != 0 || length < 2 || length > kLongestBody) return give_up(received);
  if (received.size() < kTcpPrefixSize + length) return std::nullopt;
  const std::uint16_t transaction = word_at(take_front(received, kTcpPrefixSize), 0);
  return Frame{take_front(received, length), true, transaction};
}

// In RTU and ASCII the data is what breaks, so a master that skips the check shows a wrong value.

Bytes frame_rtu(Bytes body, bool spoilt) {
  append_crc(body);
  if (spoilt) body[body.size() - 3] ^= 0x01U;
  return body;
}

Bytes frame_ascii(Bytes body, bool spoilt) {
  body.push_back(static_cast<std::uint8_t>(-byte_sum(body)));
  if (spoilt) body[body.size() - 2] ^= 0x01U;
  const std::string text = ":" + to_hex(body, "") + "\r\n";
  return {text.begin(), text.end()};
}

/// With no checksum to break, the protocol id is spoilt along with the data.
Bytes frame_tcp(const Bytes& body, std::uint16_t transaction, bool spoilt) {
  Bytes frame;
  frame.reserve(kTcpPrefixSize + body.size());
  append_word(frame, transaction);
  append_word(frame, spoilt ? 1 : 0);
  append_word(frame, static_cast<std::uint16_t>(body.size()));
  frame.insert(frame.end(), body.begin(), body.end());
  if (spoilt) frame.back() ^= 0x01U;
  return frame;
}

}  // namespace

std::optional<Frame> take_request(Framing framing, Bytes& received) {
  if (framing == Framing::Rtu) return take_rtu(received);
  return framing == Framing::Ascii ? take_ascii(received) : take_tcp(received);
}

Bytes frame_reply(const Reply& reply, std::uint16_t transaction) {
  const auto struck_by = [&](FaultKind kind) { return reply.fault && reply.fault->kind == kind; };
  const auto patched = [&](Bytes bytes) {
    if (!struck_by(FaultKind::Patch)) return bytes;
    const Fault& fault = *reply.fault;
    for (std::size_t i = 0; i < fault.stray.size() && fault.offset + i < bytes.size(); ++i)
      bytes[fault.offset + i] = fault.stray[i];
    return bytes;
  };
  Bytes body = reply.pdu;
  if (struck_by(FaultKind::LongCount) && body[0] <= 4) body.insert(body.begin() + 1, 0);
  body.insert(body.begin(), reply.address);
  const bool spoilt = struck_by(FaultKind::BadChecksum);
  Bytes frame = reply.line.framing == Framing::Rtu     ? frame_rtu(patched(body), spoilt)
                : reply.line.framing == Framing::Ascii ? frame_ascii(patched(body), spoilt)
                                                       : patched(frame_tcp(body, transaction, spoilt));
  if (struck_by(FaultKind::SwappedChecksum) && reply.line.framing == Framing::Rtu)
    std::swap(frame.back(), frame[frame.size() - 2]);
  if (struck_by(FaultKind::Patch))
    frame.insert(frame.end(), reply.fault->appended.begin(), reply.fault->appended.end());
  return frame;
}

}  // namespace f2m::sim
