#include "core/bus/modbus_tcp_channel.hpp"

namespace f2m {

Reply ModbusTcpChannel::converse(const Request& request) {
  Instant clear = std::min(last_reply_ + request.terms.gap, request.deadline);
  // Even with no gap to keep, this finds a connection that has closed before the request is lost in it.
  for (Woken woken{}; (woken = wait(stream_->fd(), rival_of(request), clear)) != Woken::Deadline;) {
    if (woken == Woken::Rung) return {Outcome::NotSent};
    take_strays();
    if (Clock::now() >= clear) break;
  }
  const Instant sent = Clock::now();
  if (sent >= request.deadline) return {Outcome::NotSent};
  send(request, framer_->begin(request.terms.address, request.pdu));

  Instant deadline = sent + request.short_timeout.value_or(request.terms.timeout);
  Outcome outcome = Outcome::Silence;
  while (wait(stream_->fd(), nullptr, deadline) == Woken::Readable) {
    auto reply = framer_->feed(receive());
    last_reply_ = Clock::now();
    if (reply) return Reply::from(std::move(*reply), last_reply_ - sent);
    outcome = Outcome::Garbled;
    if (last_reply_ >= deadline) break;
  }
  return {outcome};
}

}  // namespace f2m
