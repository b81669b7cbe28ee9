#include "core/engine/conversation.hpp"

#include <fmt/core.h>

#include "core/framing/pdu.hpp"

namespace f2m {

Conversation::Conversation(const Device& device, const Line& line, std::function<void(const Reply&)> on_reply)
    : device_(device), line_(line), on_reply_(std::move(on_reply)) {}

Words Conversation::read(const Span& span, const Options& options) {
  return pdu::values_in(span, ask(pdu::read_request(span), options));
}

void Conversation::write(const Span& span, WordView values, WriteFunction function, const Options& options) {
  ask(pdu::write_request(span, values, function), options);
}

Bytes Conversation::ask(Bytes pdu, const Options& options) {
  const Request request{.terms = device_.terms, .pdu = std::move(pdu), .deadline = options.deadline};
  const unsigned retries = options.repeatable && patient_ ? device_.retries : 0;
  for (unsigned misses = 0;; ++misses) {
    line_.serve_others_until(std::min(line_.channel.ready_at(device_.terms), options.deadline));
    Reply reply = line_.channel.exchange(request);
    on_reply_(reply);
    if (reply.outcome == Outcome::Answered) return std::move(reply.pdu);
    const bool missed = reply.outcome == Outcome::Silence || reply.outcome == Outcome::Garbled;
    if (!missed || misses >= retries) fail(reply, misses > 0);
  }
}

void Conversation::fail(const Reply& reply, bool was_sent) const {
  if (reply.outcome == Outcome::BusDown) throw CommandFailure(CommandError::BusDown, line_.channel.fault());
  if (reply.outcome == Outcome::Refused) {
    throw CommandFailure(CommandError::DeviceException,
                         fmt::format("{} answered with {}", device_.id, pdu::describe_exception(reply.exception())));
  }
  if (reply.outcome == Outcome::NotSent && !was_sent) {
    throw CommandFailure(CommandError::Expired, "it could not be sent in time, and will not be sent later");
  }
  throw CommandFailure(CommandError::Timeout,
                       device_.id + (reply.outcome == Outcome::Garbled ? " gave no valid answer" : " did not answer"));
}

bool may_have_been_written(CommandError error) {
  return error == CommandError::Timeout || error == CommandError::BusDown;
}

ReadError as_read_error(CommandError error) {
  if (error == CommandError::BusDown) return ReadError::BusDown;
  return error == CommandError::DeviceException ? ReadError::DeviceException : ReadError::Timeout;
}

}  // namespace f2m
