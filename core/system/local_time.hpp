#pragma once

#include <array>
#include <cstdint>
#include <ctime>

namespace f2m {

/// Year, month, day, hour, minute and second in this machine's time zone.
inline std::array<std::uint16_t, 6> local_time() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  localtime_r(&now, &parts);
  const auto word = [](int number) { return static_cast<std::uint16_t>(number); };
  return {word(parts.tm_year + 1900), word(parts.tm_mon + 1), word(parts.tm_mday),
          word(parts.tm_hour),        word(parts.tm_min),     word(parts.tm_sec)};
}

}  // namespace f2m
