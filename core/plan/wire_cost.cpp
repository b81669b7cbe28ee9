#include "core/plan/wire_cost.hpp"

namespace f2m {

WireCost wire_cost(const Bus& /*bus*/, const Terms& terms, Duration reply_delay) {
  const Duration character = terms.format.character_time();
  const Duration held = from_seconds(to_seconds(character) * terms.hold_chars);
  constexpr int kRtuFrames = 8 + 5;
  return {reply_delay + std::max(terms.gap, terms.format.silence() + held) + character * kRtuFrames, character};
}

}  // namespace f2m
