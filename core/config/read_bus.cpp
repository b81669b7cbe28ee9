#include "core/config/read_bus.hpp"

#include <algorithm>

#include "core/config/keys.hpp"

namespace f2m {
namespace {

std::string read_host(const Field& field) {
  std::string host = field.text().value_or("");
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  if (std::count(host.begin(), host.end(), ':') == 1 || host.find_first_of("/ @[]") != std::string::npos) {
    field.fail("expected a host name or IP address alone; the port goes in 'port'");
  }
  return host;
}

}  // namespace

SerialFormat read_format(const Field& field, SerialFormat format, BusType type) {
  format.baud = field["baud"].integer<unsigned>(300, 12'000'000).value_or(format.baud);
  format.data_bits = field["data_bits"].integer<unsigned>(7, 8).value_or(format.data_bits);
  format.parity = field["parity"].choice_up_to(Parity::Odd).value_or(format.parity);
  format.stop_bits = field["stop_bits"].integer<unsigned>(1, 2).value_or(format.stop_bits);
  if (format.data_bits == 7 && type != BusType::Ascii)
    field["data_bits"].fail("only Modbus ASCII works with 7 data bits");
  return format;
}

Bus read_bus(std::string id, const Field& field) {
  const auto type = field.required("type").choice_up_to(BusType::RtuOverTcp);
  Bus bus{.id = std::move(id), .type = type.value_or(field["host"] ? BusType::Tcp : BusType::Rtu)};
  if (is_network(bus.type)) {
    field.with_keys(bus.type == BusType::Tcp ? Names(keys::kTcpBus) : Names(keys::kSerialServerBus));
    bus.host = read_host(field.required("host"));
    bus.port = field["port"].integer<std::uint16_t>(1, 65535).value_or(bus.port);
  } else {
    field.with_keys(keys::kSerialBus);
    bus.path = field.required("port").text().value_or("");
  }
  bus.format = read_format(field, {}, bus.type);
  bus.echo = field["echo"].boolean().value_or(false);
  bus.direction = field["direction"].choice_up_to(Direction::RtsLow).value_or(Direction::Auto);
  return bus;
}

}  // namespace f2m
