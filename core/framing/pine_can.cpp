#include "core/framing/pine_can.hpp"

#include <algorithm>

#include "core/framing/pdu.hpp"

namespace f2m::pine_can {
namespace {

constexpr std::uint32_t kPrefix = 0x1D000000;
constexpr std::uint32_t kPrefixMask = 0x1F000000;
constexpr std::size_t kFullFrame = 6;

std::uint32_t id_of(std::uint32_t function, std::uint32_t destination, std::uint32_t source) {
  return kPrefix | function << 16U | destination << 8U | source;
}

}  // namespace

CanFilter frames_to(std::uint8_t address) { return {id_of(0, address, 0), kPrefixMask | 0xFF00U}; }
CanFilter frames_from(std::uint8_t address) { return {id_of(0, 0, address), kPrefixMask | 0xFFU}; }
std::uint8_t source_of(const CanFrame& frame) { return static_cast<std::uint8_t>(frame.id); }

CanFrame request_frame(ByteView request, std::uint8_t function, std::uint8_t board, std::uint8_t source) {
  CanFrame frame{id_of(function, board, source)};
  append_word(frame.data, word_at(request, 1));
  if (function != kRead) {
    append_word(frame.data, word_at(request, 6));
    append_word(frame.data, word_at(request, 8));
  }
  return frame;
}

std::optional<Bytes> reply_in(const CanFrame& received, const CanFrame& sent, ByteView request) {
  const std::uint32_t function = sent.id >> 16U & 0xFFU;
  const std::uint32_t board = sent.id >> 8U & 0xFFU;
  if (received.id == id_of(function | pdu::kExceptionBit, source_of(sent), board) && received.data.size() == 1) {
    return Bytes{static_cast<std::uint8_t>(request[0] | pdu::kExceptionBit), received.data[0]};
  }
  // A read's reply repeats the register, and a write's the value too.
  if (received.id != id_of(function, source_of(sent), board) || received.data.size() != kFullFrame ||
      !std::equal(sent.data.begin(), sent.data.end(), received.data.begin())) {
    return std::nullopt;
  }
  if (function != kRead) return Bytes(request.begin(), request.begin() + 5);
  return Bytes{request[0], 4, received.data[2], received.data[3], received.data[4], received.data[5]};
}

}  // namespace f2m::pine_can
