#pragma once

#include "core/model/time.hpp"

namespace f2m {

/// When, and for how long, to listen for one dead device.
class ProbeSchedule {
 public:
  void restart(Instant now);
  /// Lets the next probe go at once, and outside the line's budget.
  void rush() { rushed_ = true; }

  /// `line_allows` is when the line has time for another probe. `line_is_shared` is true while it has a live device.
  Instant due(Instant line_allows, bool line_is_shared) const;
  Instant last() const { return last_; }

  struct Probe {
    unsigned number = 0;
    Duration timeout{};
    /// Until when the line's other probes must wait.
    Instant line_allows;
  };
  /// `slowest` is the device's slowest known reply. `demand` is the share of the line that live devices ask for.
  Probe begin(Instant now, Duration timeout, Duration slowest, double demand);

 private:
  Instant last_;
  unsigned count_ = 0;
  bool rushed_ = false;
};

}  // namespace f2m
