#pragma once

#include "daemon/sim/line.hpp"
#include "daemon/sim/pseudo_terminal.hpp"
#include "daemon/sim/traffic.hpp"

namespace f2m::sim {

/// Modbus RTU or ASCII on a pseudo-terminal.
class SerialLine final : public ModbusLine {
 public:
  SerialLine(Bus& bus, LineSettings settings, std::filesystem::path link);

  std::string place() const override { return port_ ? port_->path() : ""; }

  void watch(std::vector<pollfd>& watched) const override;
  Instant next_deadline() const override { return traffic_.next_deadline(); }
  void advance(std::span<const pollfd> watched) override;

  void unplug() override;
  void replug() override;
  void disconnect() override;

 private:
  Bus& bus_;
  LineSettings settings_;
  std::filesystem::path link_;
  std::optional<PseudoTerminal> port_;
  Traffic traffic_;
};

}  // namespace f2m::sim
