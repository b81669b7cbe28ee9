#include "core/framing/framer.hpp"

#include "core/framing/ascii_framer.hpp"
#include "core/framing/rtu_framer.hpp"
#include "core/framing/tcp_framer.hpp"

namespace f2m {

std::unique_ptr<Framer> make_framer(BusType type) {
  if (type == BusType::Ascii) return std::make_unique<AsciiFramer>();
  if (type == BusType::Tcp) return std::make_unique<TcpFramer>();
  return std::make_unique<RtuFramer>();
}

}  // namespace f2m
