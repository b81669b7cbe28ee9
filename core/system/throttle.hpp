#pragma once

#include "core/model/time.hpp"

namespace f2m {

/// Keeps a recurring fault from flooding the log.
class Throttle {
 public:
  /// It allows `burst` in each interval.
  explicit Throttle(Duration interval = 1min, unsigned burst = 1) : interval_(interval), burst_(burst) {}

  bool allows(Instant now = Clock::now()) {
    if (now >= next_) {
      next_ = now + interval_;
      used_ = 0;
    }
    return used_ < burst_ && ++used_ > 0;
  }

 private:
  Duration interval_;
  unsigned burst_;
  unsigned used_ = 0;
  Instant next_ = Instant::min();
};

}  // namespace f2m
