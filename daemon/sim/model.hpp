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

/// A control command that only some models know.
struct Stimulus {
  std::string name;
  std::vector<std::uint32_t> values;
  std::vector<std::string> texts;

  std::uint32_t value() const {
    if (values.size() != 1) throw std::invalid_argument("give one number in 'values'");
    return values[0];
  }
};

/// Checks a value that a test gives.
inline std::uint16_t at_most(std::uint32_t value, std::uint16_t highest) {
  if (value > highest) throw std::invalid_argument("the value does not fit");
  return static_cast<std::uint16_t>(value);
}

/// What a device does, apart from its transport and from faults.
class Model {
 public:
  virtual ~Model() = default;

  /// The reply PDU, or nothing for silence.
  virtual std::optional<Bytes> answer(const Request& request, Instant now) = 0;
  /// The same for a request with a bad checksum.
  virtual std::optional<Bytes> answer_garbled(const Request& /*request*/) const { return std::nullopt; }
  virtual bool hears_broadcasts() const { return true; }

  virtual Duration reply_delay() const = 0;
  /// The silence that it needs before a request, where that is more than Modbus asks for.
  virtual Duration required_silence() const { return {}; }
  /// How long it still drives the line after its reply.
  virtual Duration line_hold() const { return {}; }

  // Access for tests. These throw std::invalid_argument for a place or value that the device does not have.

  /// How many registers one value takes.
  virtual unsigned value_width() const { return 1; }
  virtual std::uint32_t get(Location location, Instant now) const = 0;
  /// The value stays until it is set again or a master writes it.
  virtual void set(Location location, std::uint32_t value) = 0;
  virtual void remove(Location /*location*/) { throw std::invalid_argument("this model's registers are fixed"); }
  /// False if the model does not know it.
  virtual bool stimulate(const Stimulus& /*stimulus*/, Instant /*now*/) { return false; }
};

}  // namespace f2m::sim
