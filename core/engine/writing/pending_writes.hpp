#pragma once

#include "core/engine/writing/bits.hpp"

namespace f2m {

/// Writes that a slow device may have taken and not yet shown. Until it does, a read tells the past, and a write that
/// rested on that read would undo them.
class PendingWrites {
 public:
  /// It may take `delay` to show, and shows after those before it. A write of whole registers carries those along.
  void add(const Bits& bits, Instant now, Duration delay, bool carries_others);
  /// For a write whose values are not known.
  void add_unknown(Bits bits, Instant shows_by) { writes_.push_back({std::move(bits), shows_by, false}); }
  /// Takes the words of a read, and gives them as they will be.
  Words observe(Bits read, Instant now);
  /// Until when these bits may still change by themselves.
  Instant quiet_at(const Bits& bits) const;

 private:
  struct Write {
    Bits bits;
    Instant shows_by;
    bool is_known = true;
  };

  std::vector<Write> writes_;  // oldest first
};

}  // namespace f2m
