#include "daemon/sim/models/m7000_clock.hpp"

#include <utility>

namespace f2m::sim::m7000 {
namespace {

namespace chrono = std::chrono;

constexpr Calendar::Fields kLowest{2000, 1, 1, 0, 0, 0};
constexpr Calendar::Fields kHighest{2099, 12, 31, 23, 59, 59};

}  // namespace

Calendar::Fields Calendar::read(Instant now) const {
  const auto moment = at_start_ + motion_.elapsed(now);
  const auto midnight = chrono::floor<chrono::days>(moment);
  const chrono::year_month_day date(midnight);
  const chrono::hh_mm_ss time(moment - midnight);
  const auto word = [](auto number) { return static_cast<std::uint16_t>(number); };
  return {word(int{date.year()}),     word(unsigned{date.month()}), word(unsigned{date.day()}),
          word(time.hours().count()), word(time.minutes().count()), word(time.seconds().count())};
}

bool Calendar::stage(std::size_t field, std::uint16_t value, Instant now) {
  if (value < kLowest.at(field) || value > kHighest.at(field)) return false;
  Fields fields = staged_.value_or(read(now));
  fields.at(field) = value;
  staged_ = fields;
  return true;
}

bool Calendar::save(Instant now) {
  const auto [year, month, day, hour, minute, second] = std::exchange(staged_, std::nullopt).value_or(read(now));
  const auto date = chrono::year(year) / chrono::month(month) / chrono::day(day);
  if (!date.ok()) return false;
  at_start_ = chrono::sys_days(date) + chrono::hours(hour) + chrono::minutes(minute) + chrono::seconds(second) -
              motion_.elapsed(now);
  return true;
}

}  // namespace f2m::sim::m7000
