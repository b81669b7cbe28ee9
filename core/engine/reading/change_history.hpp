#pragma once

#include "core/model/bytes.hpp"
#include "core/model/device.hpp"

namespace f2m {

/// Recovers the changes between two polls from a device's stack of recent states and its count of changes.
class ChangeHistory {
 public:
  struct Replay {
    Words states;  // oldest first, without the present one
    bool device_restarted = false;
  };

  /// `words` holds the layout's whole span.
  Replay take(const HistoryLayout& layout, WordView words);
  /// The changes that had left the stack before they were read.
  std::uint64_t missed() const { return missed_; }

 private:
  std::optional<std::uint16_t> counter_;
  std::uint16_t state_ = 0;
  std::uint64_t missed_ = 0;
};

}  // namespace f2m
