#pragma once

#include "core/framing/framer.hpp"

namespace f2m {

/// A colon, the bytes and their LRC in hexadecimal, and CR LF.
class AsciiFramer final : public Framer {
 public:
  Bytes begin(std::uint8_t address, ByteView request) override;
  std::optional<Bytes> feed(ByteView bytes) override;
  std::size_t frame_size(std::size_t pdu_size) const override { return (pdu_size + 2) * 2 + 3; }
  std::string complaint() const override { return complaint_; }

 private:
  std::optional<Bytes> reply_in(std::string_view line);

  std::uint8_t address_ = 0;
  Bytes request_;
  std::string complaint_;
  std::string received_;
};

}  // namespace f2m
