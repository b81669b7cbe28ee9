#pragma once

#include <functional>

#include "daemon/sim/frames.hpp"

namespace f2m::sim {

/// What passes between one master and the devices, at the pace of a real wire. It does no I/O.
class Traffic {
 public:
  Traffic(Bus& bus, LineSettings settings) : bus_(&bus), settings_(settings) {}

  /// `baud` is the master's rate, if it drives the wire itself. Only then are its rate and its silences judged.
  void receive(ByteView bytes, std::optional<unsigned> baud, bool echo);
  /// Passes on the bytes that are due.
  void transmit(const std::function<void(ByteView)>& write);
  Instant next_deadline() const { return outgoing_.empty() ? kNever : outgoing_.begin()->first; }

 private:
  struct Outgoing {
    Bytes bytes;
    bool ends_sound_reply = false;
  };

  void serve(const Frame& frame);

  Bus* bus_;
  LineSettings settings_;

  Bytes received_;
  Arrival arrival_;
  Instant received_until_;  ///< When the last byte received would have left a real wire.
  std::multimap<Instant, Outgoing> outgoing_;
  std::optional<Instant> quiet_since_;
  Instant gateway_free_;
  std::uint16_t newest_transaction_ = 0;
};

}  // namespace f2m::sim
