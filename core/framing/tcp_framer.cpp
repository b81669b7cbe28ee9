#include "core/framing/tcp_framer.hpp"

#include "core/framing/pdu.hpp"

namespace f2m {

Bytes TcpFramer::begin(std::uint8_t address, ByteView request) {
  address_ = address;
  request_.assign(request.begin(), request.end());
  received_.clear();
  Bytes frame;
  frame.reserve(frame_size(request.size()));
  append_word(frame, ++transaction_);
  append_word(frame, 0);
  append_word(frame, static_cast<std::uint16_t>(request.size() + 1));
  frame.push_back(address);
  frame.insert(frame.end(), request.begin(), request.end());
  return frame;
}

bool TcpFramer::could_start_frame(ByteView bytes) {
  for (std::size_t i = 2; i < 5 && i < bytes.size(); ++i) {
    if (bytes[i] != 0) return false;
  }
  return bytes.size() < 6 || bytes[5] >= 3;
}

std::optional<Bytes> TcpFramer::feed(ByteView bytes) {
  if (request_.empty()) return std::nullopt;
  received_.insert(received_.end(), bytes.begin(), bytes.end());
  for (std::size_t start = 0; start + kHeader < received_.size(); ++start) {
    const ByteView rest = ByteView(received_).subspan(start);
    if (word_at(rest, 0) != transaction_ || !could_start_frame(rest) || rest[6] != address_) continue;
    const std::size_t size = frame_size(rest[5] - 1U);
    if (rest.size() < size) continue;
    const ByteView reply = rest.subspan(kHeader, size - kHeader);
    // There is no checksum. A reply that was cut short and filled up by the next frame shows only in what is left over.
    if (!pdu::answers(request_, reply) || !could_start_frame(rest.subspan(size))) continue;
    Bytes found(reply.begin(), reply.end());
    received_.clear();
    return found;
  }
  const auto longest = static_cast<std::ptrdiff_t>(frame_size(pdu::kLargest));
  if (std::ssize(received_) > longest) received_.erase(received_.begin(), received_.end() - longest);
  return std::nullopt;
}

}  // namespace f2m
