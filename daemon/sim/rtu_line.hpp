#pragma once

#include "daemon/sim/line.hpp"
#include "daemon/sim/pseudo_terminal.hpp"
#include "daemon/sim/rtu_frames.hpp"

namespace f2m::sim {

/// Modbus RTU on a pseudo-terminal, at the pace of a real wire.
class RtuLine final : public Line {
 public:
  RtuLine(Bus& bus, LineSettings settings, std::filesystem::path link);

  /// Negative while unplugged.
  int fd() const { return port_ ? port_->fd() : -1; }
  std::string path() const { return port_ ? port_->path() : ""; }

  /// Call when fd() is readable or next_deadline() has come.
  void advance();
  Instant next_deadline() const { return outgoing_.empty() ? kNever : outgoing_.begin()->first; }

  void set_echo(bool echo) override { echo_ = echo; }
  void unplug() override;
  void replug() override;

 private:
  struct Outgoing {
    Bytes bytes;
    bool ends_sound_reply = false;
  };

  void receive(ByteView bytes, Instant now);
  void serve(ByteView frame);
  void transmit(const PseudoTerminal& port);

  Bus& bus_;
  LineSettings settings_;
  std::filesystem::path link_;
  std::optional<PseudoTerminal> port_;
  bool echo_ = false;

  Bytes received_;
  Arrival arrival_;
  Instant received_until_;  ///< When the last byte received would have left a real wire.
  std::multimap<Instant, Outgoing> outgoing_;
  std::optional<Instant> quiet_since_;
};

}  // namespace f2m::sim
