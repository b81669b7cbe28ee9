#include "daemon/sim/serial_line.hpp"

namespace f2m::sim {

SerialLine::SerialLine(Bus& bus, LineSettings settings, std::filesystem::path link)
    : bus_(bus),
      settings_(settings),
      link_(std::move(link)),
      port_(std::in_place, link_, settings.baud),
      traffic_(bus, settings) {}

void SerialLine::watch(std::vector<pollfd>& watched) const { watched.push_back({port_ ? port_->fd() : -1, POLLIN, 0}); }

void SerialLine::advance(std::span<const pollfd> /*watched*/) {
  if (!port_) return;
  const PseudoTerminal& port = *port_;
  const Bytes received = port.read();
  if (!received.empty()) traffic_.receive(received, port.baud(), echo_);
  traffic_.transmit([&](ByteView bytes) { port.write(bytes); });
}

void SerialLine::unplug() {
  port_.reset();
  traffic_ = Traffic(bus_, settings_);
}

void SerialLine::replug() {
  if (!port_) port_.emplace(link_, settings_.baud);
}

void SerialLine::disconnect() {
  if (!port_) return;
  unplug();
  replug();
}

}  // namespace f2m::sim
