#include "core/codec/text_types.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "core/codec/words.hpp"
#include "core/model/command.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

bool is_real(WordView time) {
  using std::chrono::day, std::chrono::month, std::chrono::year;
  return time[0] <= 9999 && time[1] <= 12 && time[2] <= 31 && (year(time[0]) / month(time[1]) / day(time[2])).ok() &&
         time[3] < 24 && time[4] < 60 && time[5] < 60;
}

template <typename Number>
bool parse_digits(std::string_view text, Number& number, int base = 10) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc{} && end == text.data() + text.size();
}

std::string decode_string(const Encoding& encoding, WordView words) {
  const Bytes bytes = text_bytes(words, encoding.order);
  std::string text(bytes.begin(), std::find(bytes.begin(), bytes.end(), 0));
  text.erase(text.find_last_not_of(' ') + 1);
  return encoding.latin1 || !is_utf8(text) ? latin1_to_utf8(text) : text;
}

Bytes string_bytes(const Encoding& encoding, std::string_view text) {
  if (printable(text) != text) throw CommandFailure(CommandError::InvalidPayload, "the text has control characters");
  Bytes bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<std::uint8_t>(text[i]);
    if (encoding.latin1 && byte > 0xC3) throw CommandFailure(CommandError::OutOfRange, "the text is not Latin-1");
    if (encoding.latin1 && byte > 0x7F) byte = static_cast<std::uint8_t>(byte << 6U | (text[++i] & 0x3F));
    bytes.push_back(byte);
  }
  if (bytes.size() > encoding.words * 2U) {
    throw CommandFailure(CommandError::OutOfRange,
                         fmt::format("the text takes {} bytes, and {} fit", bytes.size(), encoding.words * 2));
  }
  return bytes;
}

Bytes hex_bytes(const Encoding& encoding, std::string_view text) {
  Bytes bytes(encoding.words * std::size_t{2});
  bool valid = text.size() == bytes.size() * 2;
  for (std::size_t i = 0; valid && i < bytes.size(); ++i) valid = parse_digits(text.substr(i * 2, 2), bytes[i], 16);
  if (!valid)
    throw CommandFailure(CommandError::InvalidPayload, fmt::format("expected {} hex digits", bytes.size() * 2));
  return bytes;
}

}  // namespace

std::optional<CivilTime> parse_civil_time(std::string_view text) {
  if (text.size() != 19 || text[4] != '-' || text[7] != '-' || (text[10] != 'T' && text[10] != ' ') ||
      text[13] != ':' || text[16] != ':') {
    return std::nullopt;
  }
  CivilTime time{};
  for (std::size_t i = 0; i < time.size(); ++i) {
    if (!parse_digits(i == 0 ? text.substr(0, 4) : text.substr(2 + 3 * i, 2), time[i])) return std::nullopt;
  }
  return is_real(time) ? std::optional(time) : std::nullopt;
}

std::optional<std::uint32_t> parse_ipv4(std::string_view text) {
  const auto parts = split(text, '.');
  if (parts.size() != 4) return std::nullopt;
  std::uint32_t address = 0;
  for (const std::string_view part : parts) {
    std::uint8_t byte = 0;
    if (!parse_digits(part, byte)) return std::nullopt;
    address = address << 8U | byte;
  }
  return address;
}

std::optional<std::string> decode_text(const Encoding& encoding, WordView words) {
  switch (encoding.type) {
    case Type::Hex: return to_hex(text_bytes(words, encoding.order), "");
    case Type::DateTime:
      if (!is_real(words)) return std::nullopt;
      return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", words[0], words[1], words[2], words[3], words[4],
                         words[5]);
    case Type::Ipv4: {
      const std::uint64_t raw = join_words(words, encoding.order);
      return fmt::format("{}.{}.{}.{}", raw >> 24U, raw >> 16U & 0xFFU, raw >> 8U & 0xFFU, raw & 0xFFU);
    }
    default: return decode_string(encoding, words);
  }
}

Words encode_text(const Encoding& encoding, std::string_view text) {
  switch (encoding.type) {
    case Type::Hex: return text_words(hex_bytes(encoding, text), encoding.words, encoding.order);
    case Type::DateTime:
      if (const auto time = parse_civil_time(text)) return {time->begin(), time->end()};
      throw CommandFailure(CommandError::InvalidPayload, "expected a time such as 2026-01-05T10:00:00");
    case Type::Ipv4:
      if (const auto address = parse_ipv4(text)) return split_words(*address, 2, encoding.order);
      throw CommandFailure(CommandError::InvalidPayload, "expected an IP address such as 192.0.2.1");
    default: return text_words(string_bytes(encoding, text), encoding.words, encoding.order);
  }
}

}  // namespace f2m
