#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "core/model/time.hpp"

namespace f2m::sim {

enum class Framing : std::uint8_t { Rtu, Ascii, Tcp };
enum class Parity : std::uint8_t { None, Even, Odd };

/// One stop bit.
struct LineSettings {
  unsigned baud = 19200;
  Parity parity = Parity::Even;
  unsigned data_bits = 8;
  Framing framing = Framing::Rtu;

  /// None on Modbus TCP.
  Duration wire_time(std::size_t characters) const;
  /// What the framing requires between frames.
  Duration frame_silence() const;

  // For a model's own limits. Modbus TCP has no wire, so it passes both.
  bool baud_is_one_of(std::initializer_list<unsigned> rates) const;
  bool parity_is(Parity wanted) const { return framing == Framing::Tcp || parity == wanted; }
};

/// Throws std::invalid_argument.
LineSettings make_line_settings(Framing framing, unsigned baud, unsigned data_bits, std::string_view parity);

}  // namespace f2m::sim
