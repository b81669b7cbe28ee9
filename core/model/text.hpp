#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace f2m {

std::string_view trim(std::string_view text);
std::string to_lower(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
std::vector<std::string_view> split(std::string_view text, char separator);

template <typename Range>
std::string join(const Range& parts, std::string_view separator = ", ") {
  std::string joined;
  bool first = true;
  for (const auto& part : parts) {
    if (!first) joined += separator;
    joined += part;
    first = false;
  }
  return joined;
}

/// Decimal ("010" is ten) or hexadecimal ("0x81", "81h").
std::optional<std::uint64_t> parse_unsigned(std::string_view text);

/// Letters, digits, '_' and '-': safe as one level of a topic.
bool is_id(std::string_view text);

bool is_utf8(std::string_view text);
void append_utf8(std::string& out, char32_t code_point);
std::string latin1_to_utf8(std::string_view text);

/// Untrusted text made fit for one line of a log or terminal: control and invalid bytes become \xNN.
std::string printable(std::string_view text);
/// The same in single quotes, and cut short if it is long.
std::string quote(std::string_view text);

/// " (did you mean 'x'?)" for the nearest of `names`, or nothing when none is near.
std::string suggestion(std::string_view wrong, std::span<const std::string_view> names);

}  // namespace f2m
