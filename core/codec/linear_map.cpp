#include "core/codec/linear_map.hpp"

#include <fmt/core.h>

namespace f2m {

std::optional<Decimal> apply_map(const LinearMap& map, const Decimal& input) {
  // All but the division is exact, so the ends of the range, and zero, come out as written.
  const Decimal width = map.from_high - map.from_low;
  const Decimal numerator = map.to_low * width + (input - map.from_low) * (map.to_high - map.to_low);
  return Decimal::parse(fmt::format("{:.12g}", numerator.to_double() / width.to_double()));
}

std::optional<Decimal> invert_map(const LinearMap& map, const Decimal& output) {
  return apply_map({map.to_low, map.to_high, map.from_low, map.from_high}, output);
}

}  // namespace f2m
