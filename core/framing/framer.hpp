#pragma once

#include <memory>
#include <optional>

#include "core/model/bus.hpp"
#include "core/model/bytes.hpp"

namespace f2m {

/// Wraps requests for a stream of bytes, and finds their replies in whatever comes back.
class Framer {
 public:
  virtual ~Framer() = default;

  /// The frame to send. From now on only an answer to this request counts.
  virtual Bytes begin(std::uint8_t address, ByteView request) = 0;
  /// Takes bytes in any pieces, and gives the next whole, checked reply among them.
  virtual std::optional<Bytes> feed(ByteView bytes) = 0;
  /// The bytes on the wire for a request or reply of this length.
  virtual std::size_t frame_size(std::size_t pdu_size) const = 0;
};

std::unique_ptr<Framer> make_framer(BusType type);

}  // namespace f2m
