#include "daemon/sim/motion.hpp"

#include <cmath>
#include <numbers>

namespace f2m::sim {

double Motion::wave(std::uint32_t channel, Instant now) const {
  if (still_) return 0;
  // Multiples of an irrational number spread evenly over 0 to 1.
  const double index = seed_ * 31.0 + channel;
  const double phase = std::fmod(index * std::numbers::phi, 1.0);
  const double period_seconds = 12 + 24 * std::fmod(index * std::numbers::sqrt2, 1.0);
  return std::sin(2 * std::numbers::pi * (phase + to_seconds(now - origin_) / period_seconds));
}

}  // namespace f2m::sim
