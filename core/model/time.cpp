#include "core/model/time.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "core/model/text.hpp"

namespace f2m {

std::optional<Duration> parse_duration(std::string_view text) {
  struct Unit {
    std::string_view name;
    Duration length;
  };
  static constexpr std::array<Unit, 9> kUnits{{{"us", 1us},
                                               {"µs", 1us},
                                               {"ms", 1ms},
                                               {"s", 1s},
                                               {"sec", 1s},
                                               {"m", 1min},
                                               {"min", 1min},
                                               {"h", 1h},
                                               {"d", 24h}}};
  text = trim(text);
  const char* const end = text.data() + text.size();
  double count = 0;
  const auto [rest, error] = std::from_chars(text.data(), end, count, std::chars_format::fixed);
  if (error != std::errc{} || !std::isfinite(count) || count < 0) return std::nullopt;
  for (const Unit& unit : kUnits) {
    if (!equal_ignoring_case(trim({rest, end}), unit.name)) continue;
    if (count * to_seconds(unit.length) > to_seconds(366 * 24h)) return std::nullopt;
    return Duration(std::llround(count * static_cast<double>(unit.length.count())));
  }
  return std::nullopt;
}

std::string format_duration(Duration duration) {
  if (duration >= 1h && duration % 1h == 0s) return fmt::format("{}h", duration / 1h);
  if (duration >= 2min && duration % 1min == 0s) return fmt::format("{}min", duration / 1min);
  if (duration >= 1s) return fmt::format("{:.6g}s", to_seconds(duration));
  return fmt::format("{:.3g}ms", std::min(to_seconds(duration) * 1000, 999.0));
}

std::string format_time(WallTime time) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(day);
  const std::chrono::hh_mm_ss clock(std::chrono::floor<std::chrono::milliseconds>(time - day));
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}Z", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count(), clock.subseconds().count());
}

}  // namespace f2m
