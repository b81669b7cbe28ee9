#include "core/framing/ascii_framer.hpp"

#include <charconv>
#include <numeric>

#include "core/framing/pdu.hpp"

namespace f2m {
namespace {

std::uint8_t lrc(ByteView bytes) {
  return static_cast<std::uint8_t>(0U - std::accumulate(bytes.begin(), bytes.end(), 0U));
}

}  // namespace

Bytes AsciiFramer::begin(std::uint8_t address, ByteView request) {
  address_ = expect_reply_to(address);
  complaint_.clear();
  request_.assign(request.begin(), request.end());
  received_.clear();
  Bytes body{address};
  body.insert(body.end(), request.begin(), request.end());
  body.push_back(lrc(body));
  const std::string text = ":" + to_hex(body, "") + "\r\n";
  return {text.begin(), text.end()};
}

std::optional<Bytes> AsciiFramer::feed(ByteView bytes) {
  if (request_.empty()) return std::nullopt;
  received_.append(bytes.begin(), bytes.end());
  for (std::size_t end = 0; (end = received_.find("\r\n")) != std::string::npos;) {
    auto reply = reply_in(std::string_view(received_).substr(0, end));
    received_.erase(0, end + 2);
    if (reply) return reply;
  }
  const std::size_t longest = frame_size(pdu::kLargest);
  if (received_.size() > longest) received_.erase(0, received_.size() - longest);
  return std::nullopt;
}

std::optional<Bytes> AsciiFramer::reply_in(std::string_view line) {
  const std::size_t colon = line.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  line.remove_prefix(colon + 1);
  if (line.size() % 2 != 0 || line.size() < 8) return std::nullopt;
  Bytes body(line.size() / 2);
  for (std::size_t i = 0; i < body.size(); ++i) {
    const char* const digits = line.data() + i * 2;
    if (std::from_chars(digits, digits + 2, body[i], 16).ptr != digits + 2) return std::nullopt;
  }
  const ByteView reply = ByteView(body).subspan(1, body.size() - 2);
  if (lrc(body) != 0) return std::nullopt;
  if (body[0] == address_ && pdu::answers(request_, reply)) return Bytes(reply.begin(), reply.end());
  complaint_ = complain(address_, body[0], request_, reply);
  return std::nullopt;
}

}  // namespace f2m
