#pragma once

#include "core/model/bytes.hpp"

/// The boards' side of CAN. It shares no code with the daemon's side, so that a mistake in one shows in the other.
namespace f2m::sim::can {

struct Frame {
  std::uint32_t id = 0;
  Bytes data;  ///< Of a remote frame, only the size counts.
  bool extended = true;
  bool remote = false;
};

/// The four bytes of an RB01C1's 29-bit id.
struct Header {
  static constexpr std::uint8_t kPrefix = 0x1D;

  std::uint8_t prefix = kPrefix;
  std::uint8_t function = 0;
  std::uint8_t destination = 0;
  std::uint8_t source = 0;

  static Header of(const Frame& frame) {
    const auto byte = [&](unsigned index) { return static_cast<std::uint8_t>(frame.id >> (8 * index)); };
    return {byte(3), byte(2), byte(1), byte(0)};
  }
  std::uint32_t id() const { return ((prefix * 256U + function) * 256U + destination) * 256U + source; }
};

}  // namespace f2m::sim::can
