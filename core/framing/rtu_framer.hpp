#pragma once

#include "core/framing/framer.hpp"

namespace f2m {

/// Finds a reply by its content at any offset. USB adapters and serial servers hide the silences between frames.
class RtuFramer final : public Framer {
 public:
  Bytes begin(std::uint8_t address, ByteView request) override;
  std::optional<Bytes> feed(ByteView bytes) override;
  std::size_t frame_size(std::size_t pdu_size) const override { return pdu_size + 3; }

 private:
  std::uint8_t address_ = 0;
  Bytes request_;
  Bytes received_;
};

}  // namespace f2m
