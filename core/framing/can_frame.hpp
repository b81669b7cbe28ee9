#pragma once

#include "core/model/bytes.hpp"

namespace f2m {

/// A data frame with a 29-bit id. Ports pass on no other kind.
struct CanFrame {
  std::uint32_t id = 0;
  Bytes data;

  bool operator==(const CanFrame&) const = default;
};

/// Passes a frame whose id matches in the mask's bits.
struct CanFilter {
  std::uint32_t id = 0;
  std::uint32_t mask = 0;

  bool passes(const CanFrame& frame) const { return (frame.id & mask) == (id & mask); }
};

}  // namespace f2m
