#include "daemon/sim/can/slcan_text.hpp"

#include <fmt/core.h>

#include <charconv>

namespace f2m::sim::can {
namespace {

/// Removes `digits` hexadecimal digits from the front of `text`.
std::optional<std::uint32_t> take_hex(std::string_view& text, std::size_t digits) {
  if (text.size() < digits) return std::nullopt;
  std::uint32_t value = 0;
  if (std::from_chars(text.data(), text.data() + digits, value, 16).ptr != text.data() + digits) return std::nullopt;
  text.remove_prefix(digits);
  return value;
}

}  // namespace

std::string slcan_text(const Frame& frame) {
  const std::string_view letters = frame.extended ? "TR" : "tr";
  return fmt::format("{}{:0{}X}{}{}", letters[frame.remote ? 1 : 0], frame.id, frame.extended ? 8 : 3,
                     frame.data.size(), frame.remote ? "" : to_hex(frame.data, ""));
}

std::optional<Frame> parse_slcan(std::string_view line) {
  if (line.find_first_of("TRtr") != 0) return std::nullopt;
  Frame frame{.extended = line[0] == 'T' || line[0] == 'R', .remote = line[0] == 'R' || line[0] == 'r'};
  line.remove_prefix(1);
  const auto id = take_hex(line, frame.extended ? 8 : 3);
  const auto size = take_hex(line, 1);
  if (!id || *id >= 1U << (frame.extended ? 29U : 11U) || !size || *size > 8) return std::nullopt;
  frame.id = *id;
  for (std::uint32_t i = 0; i < *size; ++i) {
    const auto byte = take_hex(line, 2);
    if (!byte && !frame.remote) return std::nullopt;
    frame.data.push_back(static_cast<std::uint8_t>(byte.value_or(0)));
  }
  return line.empty() ? std::optional(frame) : std::nullopt;
}

}  // namespace f2m::sim::can
