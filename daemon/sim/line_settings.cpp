#include "daemon/sim/line_settings.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/model/text.hpp"

namespace f2m::sim {
namespace {

Parity parse_parity(std::string_view parity) {
  if (parity == "none") return Parity::None;
  if (parity == "even") return Parity::Even;
  if (parity == "odd") return Parity::Odd;
  throw std::invalid_argument("the parity must be none, even or odd, not " + quote(parity));
}

}  // namespace

Duration LineSettings::wire_time(std::size_t characters) const {
  if (framing == Framing::Tcp) return {};
  const double bits = data_bits + (parity == Parity::None ? 2 : 3);
  return from_seconds(static_cast<double>(characters) * bits / baud);
}

Duration LineSettings::frame_silence() const {
  if (framing != Framing::Rtu) return {};
  return baud > 19200 ? Duration(1750us) : wire_time(7) / 2;
}

bool LineSettings::baud_is_one_of(std::initializer_list<unsigned> rates) const {
  return framing == Framing::Tcp || std::ranges::count(rates, baud) > 0;
}

LineSettings make_line_settings(Framing framing, unsigned baud, unsigned data_bits, std::string_view parity) {
  if (baud < 300) throw std::invalid_argument("the baud rate must be 300 or more");
  if (data_bits != 8 && (data_bits != 7 || framing != Framing::Ascii)) {
    throw std::invalid_argument("there must be 8 data bits, or 7 with ascii");
  }
  return {baud, parse_parity(parity), data_bits, framing};
}

}  // namespace f2m::sim
