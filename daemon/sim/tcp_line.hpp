#pragma once

#include "daemon/sim/line.hpp"
#include "daemon/sim/loopback_port.hpp"
#include "daemon/sim/traffic.hpp"

namespace f2m::sim {

/// Modbus TCP, or RTU through a serial server, for any number of masters.
class TcpLine final : public ModbusLine {
 public:
  TcpLine(Bus& bus, LineSettings settings, std::string_view endpoint)
      : bus_(bus), settings_(settings), port_(endpoint), listener_(port_.listen()) {}

  std::string place() const override { return port_.name(); }

  void watch(std::vector<pollfd>& watched) const override;
  Instant next_deadline() const override;
  void advance(std::span<const pollfd> watched) override;

  void unplug() override;
  void replug() override;
  void disconnect() override { connections_.clear(); }

 private:
  struct Connection {
    Descriptor socket;
    Traffic traffic;
    Instant opened = Clock::now();
    Instant last_request = opened;
    bool is_deaf = false;
  };

  void accept_master();
  void read_from(Connection& connection) const;
  static void write_to(Connection& connection);

  Bus& bus_;
  LineSettings settings_;
  LoopbackPort port_;
  Descriptor listener_;
  std::vector<Connection> connections_;
};

}  // namespace f2m::sim
