#pragma once

#include <array>

#include "core/model/bytes.hpp"
#include "core/model/encoding.hpp"

namespace f2m {

/// Year, month, day, hour, minute, second.
using CivilTime = std::array<std::uint16_t, 6>;

/// "2026-01-05T10:00:00", or with a space for the T. It must be a real date.
std::optional<CivilTime> parse_civil_time(std::string_view text);
std::optional<std::uint32_t> parse_ipv4(std::string_view text);

/// For string, hex, datetime and ipv4. Nothing if the registers hold no such thing.
std::optional<std::string> decode_text(const Encoding& encoding, WordView words);
/// Throws CommandFailure.
Words encode_text(const Encoding& encoding, std::string_view text);

}  // namespace f2m
