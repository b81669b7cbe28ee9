#pragma once

#include <cstdint>

#include "core/model/time.hpp"

namespace f2m::sim {

/// Makes values move. They are functions of the time, so nothing has to run between requests.
class Motion {
 public:
  Motion(Instant origin, std::uint32_t seed, bool still) : origin_(origin), seed_(seed), still_(still) {}

  /// The same motion, out of step with this one.
  Motion varied(std::uint32_t variation) const { return {origin_, seed_ * 257U + variation, still_}; }

  /// A slow wave from -1 to 1, with its own period and phase for each channel; 0 when still.
  double wave(std::uint32_t channel, Instant now) const;

  Instant origin() const { return origin_; }
  /// For clocks and hour meters; 0 when still.
  std::chrono::seconds elapsed(Instant now) const {
    return still_ ? 0s : std::chrono::floor<std::chrono::seconds>(now - origin_);
  }

 private:
  Instant origin_;
  std::uint32_t seed_;
  bool still_;
};

}  // namespace f2m::sim
