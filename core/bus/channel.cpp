#include "core/bus/channel.hpp"

#include <array>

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

Reply Channel::exchange(const Request& request) {
  const Instant start = Clock::now();
  Reply reply = carry(request);
  trace_.ended(reply);
  busy_time_ += Clock::now() - start;
  if (reply.was_heard()) ++answers_;
  return reply;
}

void Channel::hurry() {
  hurried_ = true;
  hurry_.ring();
}

Channel::Woken Channel::wait(int fd, const Bell* bell, Instant& deadline) {
  constexpr Duration kHurriedWait = 300ms;
  while (true) {
    const bool hurried = hurried_;
    if (hurried) deadline = std::min(deadline, Clock::now() + kHurriedWait);
    std::array<pollfd, 3> watched{
        {{fd, POLLIN, 0}, {bell != nullptr ? bell->fd() : -1, POLLIN, 0}, {hurried ? -1 : hurry_.fd(), POLLIN, 0}}};
    pulse_.back_by(std::max(deadline, Clock::now()));
    if (!wait_until(watched, deadline)) return Woken::Deadline;
    if (watched[1].revents != 0) return Woken::Rung;
    if (watched[0].revents != 0) return Woken::Readable;
  }
}

}  // namespace f2m
