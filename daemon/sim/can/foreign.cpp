#include "daemon/sim/can/foreign.hpp"

namespace f2m::sim::can {
namespace {

constexpr std::uint32_t kEngineSpeed = 0x0CF00400;  // J1939
constexpr std::uint32_t kPosition = 0x09F80123;     // NMEA 2000
constexpr std::uint32_t kStandardIdMask = 0x7FF;
constexpr std::uint8_t kRefusedFunctionBit = 0x80;

}  // namespace

std::vector<Frame> foreign_frames(const Frame& reply) {
  const Header header = Header::of(reply);
  Bytes wrong = reply.data;
  wrong.resize(6);
  wrong[4] ^= 0x55U;
  wrong[5] ^= 0x01U;
  const auto resized = [&](std::size_t size) {
    Bytes data = wrong;
    data.resize(size);
    return data;
  };
  const auto id_with = [&](std::uint8_t Header::*field, std::uint8_t flipped) {
    Header changed = header;
    changed.*field ^= flipped;
    return changed.id();
  };
  Bytes other_register = wrong;
  other_register[0] ^= 0x40U;
  const auto other_master = static_cast<std::uint8_t>(header.destination ^ 0x08U);
  const auto refusal = static_cast<std::uint8_t>(header.function | kRefusedFunctionBit);

  return {
      {kEngineSpeed, {0xF0, 0x7D, 0x7D, 0xE0, 0x2E, 0x00, 0xF0, 0x7D}},
      {kPosition, {0x80, 0x5C, 0xF2, 0x1A, 0x40, 0x9B, 0x51, 0x07}},
      {Header{.function = 4, .destination = header.source, .source = other_master}.id(), resized(2)},
      {id_with(&Header::destination, 0x08), wrong},
      {Header{.function = refusal, .destination = other_master, .source = header.source}.id(), {4}},
      {Header{.function = refusal, .destination = header.destination, .source = header.source}.id(), {4, 0}},
      {id_with(&Header::prefix, 0x01), wrong},
      {id_with(&Header::function, 0x07), wrong},
      {id_with(&Header::source, header.source & 0x0FU), wrong},  // no board's address ends in 0
      {reply.id, other_register},
      {reply.id, resized(0)},
      {reply.id, resized(5)},
      {reply.id, resized(8)},
      {.id = reply.id, .data = wrong, .remote = true},
      {.id = reply.id & kStandardIdMask, .data = wrong, .extended = false},
  };
}

}  // namespace f2m::sim::can
