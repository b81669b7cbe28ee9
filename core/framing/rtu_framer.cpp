#include "core/framing/rtu_framer.hpp"

#include "core/framing/checksum.hpp"
#include "core/framing/pdu.hpp"

namespace f2m {

Bytes RtuFramer::begin(std::uint8_t address, ByteView request) {
  address_ = address;
  request_.assign(request.begin(), request.end());
  received_.clear();
  Bytes frame{address};
  frame.insert(frame.end(), request.begin(), request.end());
  append_crc(frame);
  return frame;
}

std::optional<Bytes> RtuFramer::feed(ByteView bytes) {
  if (request_.empty()) return std::nullopt;
  received_.insert(received_.end(), bytes.begin(), bytes.end());
  const std::size_t longest = frame_size(pdu::longest_reply(request_));
  bool inside_reply = false;
  for (std::size_t start = 0; start + 2 < received_.size(); ++start) {
    const ByteView rest = ByteView(received_).subspan(start);
    if (rest[0] != address_ || (rest[1] & ~pdu::kExceptionBit) != request_[0]) continue;
    const auto length = pdu::reply_length(request_, rest.subspan(1));
    if (!length || rest.size() < frame_size(*length)) {
      // Register values can spell out an exception frame, checksum and all: look no further into a half-come reply.
      inside_reply |= rest[1] == request_[0] && length == 2U + rest[2];
      continue;
    }
    const ByteView reply = rest.subspan(1, *length);
    if (inside_reply || !pdu::answers(request_, reply) || crc16(rest.first(frame_size(*length))) != 0) continue;
    Bytes found(reply.begin(), reply.end());
    received_.erase(received_.begin(), received_.begin() + static_cast<std::ptrdiff_t>(start + frame_size(*length)));
    return found;
  }
  if (received_.size() > longest)
    received_.erase(received_.begin(), received_.end() - static_cast<std::ptrdiff_t>(longest));
  return std::nullopt;
}

}  // namespace f2m
