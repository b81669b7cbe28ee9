#include "core/framing/rtu_framer.hpp"

#include <utility>

#include "core/framing/checksum.hpp"
#include "core/framing/pdu.hpp"

namespace f2m {

Bytes RtuFramer::begin(std::uint8_t address, ByteView request) {
  if (std::exchange(saw_swapped_, false) && checksums_[address_] == Checksum::Unknown)
    checksums_[address_] = Checksum::SwappedOnce;
  address_ = expect_reply_to(address);
  start_.clear();
  request_.assign(request.begin(), request.end());
  received_.clear();
  Bytes frame{address};
  frame.insert(frame.end(), request.begin(), request.end());
  append_crc(frame);
  return frame;
}

bool RtuFramer::is_sound(ByteView frame) {
  Checksum& known = checksums_[address_];
  const bool is_proper = crc16(frame) == 0;
  const bool is_swapped = crc16(frame.first(frame.size() - 2)) == word_at(frame, frame.size() - 2);
  if (is_proper != is_swapped && known != Checksum::Proper && known != Checksum::Swapped) {
    saw_swapped_ = is_swapped;
    if (is_proper || known == Checksum::SwappedOnce) known = is_proper ? Checksum::Proper : Checksum::Swapped;
  } else if (is_proper && !is_swapped && known == Checksum::Swapped) {
    // The device may have been replaced.
    known = Checksum::Unknown;
    return false;
  }
  return known == Checksum::Swapped ? is_swapped : is_proper;
}

/// Some drives give a read's byte count in two bytes.
std::optional<Bytes> RtuFramer::reply_with_long_count() {
  const std::size_t length = pdu::longest_reply(request_);
  if (request_[0] > pdu::kReadInput || start_.size() != frame_size(length + 1) || start_[0] != address_ ||
      start_[2] != 0)
    return std::nullopt;
  Bytes reply(start_.begin() + 2, start_.end() - 2);
  reply[0] = start_[1];
  if (!pdu::answers(request_, reply) || !is_sound(start_)) return std::nullopt;
  start_.push_back(0);
  received_.clear();
  return reply;
}

std::string RtuFramer::complaint() const {
  if (start_.size() < frame_size(2) || crc16(start_) != 0) return "";
  return complain(address_, start_[0], request_, ByteView(start_).subspan(1, start_.size() - 3));
}

std::optional<Bytes> RtuFramer::feed(ByteView bytes) {
  if (request_.empty()) return std::nullopt;
  received_.insert(received_.end(), bytes.begin(), bytes.end());
  if (start_.size() <= frame_size(pdu::kLargest)) start_.insert(start_.end(), bytes.begin(), bytes.end());
  if (auto reply = reply_with_long_count()) return reply;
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
    if (inside_reply || !pdu::answers(request_, reply) || !is_sound(rest.first(frame_size(*length)))) continue;
    Bytes found(reply.begin(), reply.end());
    received_.erase(received_.begin(), received_.begin() + static_cast<std::ptrdiff_t>(start + frame_size(*length)));
    return found;
  }
  if (received_.size() > longest)
    received_.erase(received_.begin(), received_.end() - static_cast<std::ptrdiff_t>(longest));
  return std::nullopt;
}

}  // namespace f2m
