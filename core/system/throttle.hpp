#pragma once

#include "core/model/time.hpp"

namespace f2m {

/// Keeps a recurring fault from flooding the log.
class Throttle {
 public:
  explicit Throttle(Duration interval = 1min) : interval_(interval) {}

  bool allows(Instant now = Clock::now()) {
    if (now < next_) return false;
    next_ = now + interval_;
    return true;
  }

 private:
  Duration interval_;
  Instant next_ = Instant::min();
};

}  // namespace f2m
