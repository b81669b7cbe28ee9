#pragma once

#include <map>

#include "core/bus/channel.hpp"

namespace f2m {

/// Keeps a channel open: it reopens it at a calm pace, and logs each fault once.
class BusKeeper {
 public:
  enum class Change : std::uint8_t { None, Opened, Lost };

  BusKeeper(const Bus& bus, Channel& channel) : bus_(bus), channel_(channel) {}

  /// Brings `wake` forward to when it next has something to do.
  Change tend(Instant now, Instant& wake);

 private:
  Change lose(Instant& wake);

  const Bus& bus_;
  Channel& channel_;
  std::optional<Instant> opened_;
  std::uint64_t answers_at_opening_ = 0;
  Instant next_attempt_;
  bool is_lost_ = false;
  bool owes_log_of_opening_ = true;
  std::map<std::string, Instant> logged_;  // by fault
};

}  // namespace f2m
