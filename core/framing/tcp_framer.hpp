#pragma once

#include "core/framing/framer.hpp"

namespace f2m {

/// Modbus TCP. Each request has a transaction id of its own, which its reply must repeat.
class TcpFramer final : public Framer {
 public:
  Bytes begin(std::uint8_t address, ByteView request) override;
  std::optional<Bytes> feed(ByteView bytes) override;
  std::size_t frame_size(std::size_t pdu_size) const override { return kHeader + pdu_size; }

 private:
  static constexpr std::size_t kHeader = 7;

  static bool could_start_frame(ByteView bytes);

  std::uint16_t transaction_ = 0;
  std::uint8_t address_ = 0;
  Bytes request_;
  Bytes received_;
};

}  // namespace f2m
