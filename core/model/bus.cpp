#include "core/model/bus.hpp"

#include <fmt/core.h>

#include <array>

namespace f2m {

Duration SerialFormat::character_time() const {
  return Duration(1s) * (1 + data_bits + (parity == Parity::None ? 0 : 1) + stop_bits) / baud + 1ns;
}

Duration SerialFormat::silence() const { return std::max<Duration>(character_time() * 7 / 2, 1750us); }

std::string SerialFormat::to_string() const {
  return fmt::format("{} {}{}{}", baud, data_bits, "NEO"[static_cast<std::size_t>(parity)], stop_bits);
}

std::string_view name_of(BusType type) {
  return std::array{"rtu", "ascii", "tcp", "rtu_over_tcp", "socketcan", "slcan"}.at(static_cast<std::size_t>(type));
}

std::string_view name_of(Parity parity) {
  return std::array{"none", "even", "odd"}.at(static_cast<std::size_t>(parity));
}

std::string_view name_of(Direction direction) {
  return std::array{"auto", "kernel", "rts_high", "rts_low"}.at(static_cast<std::size_t>(direction));
}

std::string host_and_port(const std::string& host, std::uint16_t port) {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port) : fmt::format("[{}]:{}", host, port);
}

std::string endpoint_of(const Bus& bus) { return is_network(bus.type) ? host_and_port(bus.host, bus.port) : bus.path; }

std::string describe(const Bus& bus) {
  const bool is_serial = !is_can(bus.type) && !is_network(bus.type);
  return fmt::format("{} {}{}", name_of(bus.type), endpoint_of(bus), is_serial ? " " + bus.format.to_string() : "");
}

}  // namespace f2m
