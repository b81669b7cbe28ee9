#include "core/framing/slcan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace f2m::slcan {
namespace {

constexpr std::size_t kHead = 10;  // T, the id and the length
constexpr std::size_t kLongestLine = 64;

std::uint32_t hex_value(std::string_view digits) {
  return static_cast<std::uint32_t>(std::stoul(std::string(digits), nullptr, 16));
}

}  // namespace

std::string frame_line(const CanFrame& frame) {
  return fmt::format("T{:08X}{}{}\r", frame.id, frame.data.size(), to_hex(frame.data, ""));
}

std::optional<std::string> bitrate_line(unsigned bitrate) {
  // Adapters differ on code 7, so it is not offered.
  constexpr std::array<unsigned, 9> kRates{10'000, 20'000, 50'000, 100'000, 125'000, 250'000, 500'000, 0, 1'000'000};
  const auto* found = std::find(kRates.begin(), kRates.end(), bitrate);
  if (bitrate == 0 || found == kRates.end()) return std::nullopt;
  return fmt::format("S{}\r", found - kRates.begin());
}

std::vector<Item> Parser::feed(ByteView bytes) {
  std::vector<Item> items;
  for (const std::uint8_t byte : bytes) {
    if (byte == '\a') {
      items.emplace_back(Refused{});
    } else if (byte == '\r' && (line_.empty() || line_ == "Z" || line_ == "z")) {
      items.emplace_back(Accepted{});
    } else if (auto frame = byte == '\r' ? frame_in(line_) : std::nullopt) {
      items.emplace_back(std::move(*frame));
    }
    if (byte == '\a' || byte == '\r' || byte == '\n' || byte == 'T') line_.clear();
    if (byte >= ' ' && line_.size() < kLongestLine) line_ += static_cast<char>(byte);
  }
  return items;
}

std::optional<CanFrame> Parser::frame_in(std::string_view line) {
  if (line.size() < kHead || line[0] != 'T' ||
      line.find_first_not_of("0123456789ABCDEFabcdef", 1) != std::string_view::npos) {
    return std::nullopt;
  }
  const std::size_t size = hex_value(line.substr(kHead - 1, 1));
  const std::size_t extra = line.size() - kHead - size * 2;
  if (size > 8 || (extra != 0 && extra != 4 && extra != 8)) return std::nullopt;
  // From an adapter that adds timestamps, a line without one has lost characters, and its timestamp would pass for
  // data.
  if (extra < std::exchange(timestamp_digits_, extra)) return std::nullopt;
  CanFrame frame{hex_value(line.substr(1, 8))};
  for (std::size_t i = 0; i < size; ++i)
    frame.data.push_back(static_cast<std::uint8_t>(hex_value(line.substr(kHead + i * 2, 2))));
  return frame.id <= 0x1FFFFFFF ? std::optional(std::move(frame)) : std::nullopt;
}

}  // namespace f2m::slcan
