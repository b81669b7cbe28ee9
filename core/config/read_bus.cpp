#include "core/config/read_bus.hpp"

#include "core/config/keys.hpp"

namespace f2m {

SerialFormat read_format(const Field& field, SerialFormat format, BusType type) {
  format.baud = field["baud"].integer<unsigned>(300, 12'000'000).value_or(format.baud);
  format.data_bits = field["data_bits"].integer<unsigned>(7, 8).value_or(format.data_bits);
  format.parity = field["parity"].choice_up_to(Parity::Odd).value_or(format.parity);
  format.stop_bits = field["stop_bits"].integer<unsigned>(1, 2).value_or(format.stop_bits);
  if (format.data_bits == 7 && type == BusType::Rtu) field["data_bits"].fail("Modbus RTU needs 8 data bits");
  return format;
}

Bus read_bus(std::string id, const Field& field) {
  Bus bus{.id = std::move(id), .type = field.required("type").choice_up_to(BusType::Rtu).value_or(BusType::Rtu)};
  field.with_keys(keys::kSerialBus);
  bus.path = field.required("port").text().value_or("");
  bus.format = read_format(field, {}, bus.type);
  bus.echo = field["echo"].boolean().value_or(false);
  bus.direction = field["direction"].choice_up_to(Direction::RtsLow).value_or(Direction::Auto);
  return bus;
}

}  // namespace f2m
