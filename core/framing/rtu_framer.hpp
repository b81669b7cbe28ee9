#pragma once

#include <array>

#include "core/framing/framer.hpp"

namespace f2m {

/// Finds a reply by its content at any offset. USB adapters and serial servers hide the silences between frames.
class RtuFramer final : public Framer {
 public:
  Bytes begin(std::uint8_t address, ByteView request) override;
  std::optional<Bytes> feed(ByteView bytes) override;
  std::size_t frame_size(std::size_t pdu_size) const override { return pdu_size + 3; }
  std::string complaint() const override;

 private:
  /// A few devices send their checksum's high byte first. Once that is learnt, no other order counts for them.
  enum class Checksum : std::uint8_t { Unknown, Proper, SwappedOnce, Swapped };

  bool is_sound(ByteView frame);
  std::optional<Bytes> reply_with_long_count();

  std::array<Checksum, 256> checksums_{};  // by address
  bool saw_swapped_ = false;               // in this exchange
  Bytes start_;                            // of all that was heard
  std::uint8_t address_ = 0;
  Bytes request_;
  Bytes received_;
};

}  // namespace f2m
