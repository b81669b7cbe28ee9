#include "core/bus/port.hpp"

#include "core/framing/pdu.hpp"

namespace f2m {

Duration late_window(const Terms& terms) { return terms.timeout * 2 + std::max<Duration>(terms.timeout / 4, 30ms); }

Reply Reply::from(Bytes pdu, Duration delay) {
  const auto exception = pdu::exception_in(pdu);
  // These two come from a gateway, and say that the device itself was silent.
  const std::uint8_t code = exception.value_or(0);
  if (code == pdu::kGatewayNoPath || code == pdu::kGatewayNoAnswer) return {Outcome::Silence};
  return {exception ? Outcome::Refused : Outcome::Answered, std::move(pdu), delay};
}

}  // namespace f2m
