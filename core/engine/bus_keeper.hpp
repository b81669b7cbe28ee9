#pragma once

#include "core/engine/bus_access.hpp"

namespace f2m {

/// Keeps a channel open: it reopens it at a calm pace.
class BusKeeper {
 public:
  enum class Change : std::uint8_t { None, Opened, Lost };

  BusKeeper(BusAccess& access, Channel& channel) : access_(access), channel_(channel) {}

  /// Brings `wake` forward to when it next has something to do.
  Change tend(Instant now, Instant& wake);
  bool is_lost() const { return is_lost_; }

 private:
  Change lose(Instant& wake);

  BusAccess& access_;
  Channel& channel_;
  std::optional<Instant> opened_;
  std::uint64_t answers_at_opening_ = 0;
  Instant next_attempt_;
  bool is_lost_ = false;
};

}  // namespace f2m
