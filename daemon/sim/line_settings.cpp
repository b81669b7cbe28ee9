#include "daemon/sim/line_settings.hpp"

#include <stdexcept>

#include "core/model/text.hpp"

namespace f2m::sim {

Duration LineSettings::wire_time(std::size_t characters) const {
  const double bits = parity == Parity::None ? 10 : 11;
  return from_seconds(static_cast<double>(characters) * bits / baud);
}

Duration LineSettings::frame_silence() const { return baud > 19200 ? Duration(1750us) : wire_time(7) / 2; }

LineSettings make_line_settings(unsigned baud, std::string_view parity) {
  if (baud < 300) throw std::invalid_argument("the baud rate must be 300 or more");
  if (parity == "none") return {baud, Parity::None};
  if (parity == "even") return {baud, Parity::Even};
  if (parity == "odd") return {baud, Parity::Odd};
  throw std::invalid_argument("the parity must be none, even or odd, not " + quote(parity));
}

}  // namespace f2m::sim
