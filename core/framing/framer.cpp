#include "core/framing/framer.hpp"

#include <fmt/core.h>

#include "core/framing/ascii_framer.hpp"
#include "core/framing/pdu.hpp"
#include "core/framing/rtu_framer.hpp"
#include "core/framing/tcp_framer.hpp"

namespace f2m {

std::string Framer::complain(std::uint8_t expected, std::uint8_t address, ByteView request, ByteView reply) {
  if (!pdu::answers(request, reply)) return pdu::mismatch(request, reply);
  return fmt::format("its unit id is {0}, not {1}: if the device always answers so, set 'reply_address: {0}'", address,
                     expected);
}

std::unique_ptr<Framer> make_framer(BusType type) {
  if (type == BusType::Ascii) return std::make_unique<AsciiFramer>();
  if (type == BusType::Tcp) return std::make_unique<TcpFramer>();
  return std::make_unique<RtuFramer>();
}

}  // namespace f2m
