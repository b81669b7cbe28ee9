#pragma once

#include <cstdint>
#include <string_view>

#include "core/model/time.hpp"

namespace f2m::sim {

enum class Parity : std::uint8_t { None, Even, Odd };

/// Eight data bits and one stop bit.
struct LineSettings {
  unsigned baud = 19200;
  Parity parity = Parity::Even;

  Duration wire_time(std::size_t characters) const;
  /// What Modbus RTU requires between frames.
  Duration frame_silence() const;
};

/// Throws std::invalid_argument.
LineSettings make_line_settings(unsigned baud, std::string_view parity);

}  // namespace f2m::sim
