#pragma once

#include <optional>
#include <stdexcept>

#include "core/model/time.hpp"
#include "daemon/sim/pdu.hpp"

namespace f2m::sim {

enum class Table : std::uint8_t { Coil, Discrete, Holding, Input };

/// A value's place, numbered as in the device's manual.
struct Location {
  Table table;
  std::uint16_t number;

  auto operator<=>(const Location&) const = default;
};

/// What a device does, apart from its transport and from faults.
class Model {
 public:
  virtual ~Model() = default;

  /// The reply PDU, or nothing for silence.
  virtual std::optional<Bytes> answer(const Request& request, Instant now) = 0;

  virtual Duration reply_delay() const = 0;
  /// The silence that it needs before a request, where that is more than Modbus asks for.
  virtual Duration required_silence() const { return {}; }

  // Access for tests. These throw std::invalid_argument for a place or value that the device does not have.

  /// How many registers one value takes.
  virtual unsigned value_width() const { return 1; }
  virtual std::uint32_t get(Location location, Instant now) const = 0;
  /// The value stays until it is set again or a master writes it.
  virtual void set(Location location, std::uint32_t value) = 0;
  virtual void remove(Location /*location*/) { throw std::invalid_argument("this model's registers are fixed"); }
};

}  // namespace f2m::sim
