#include "core/engine/conversation.hpp"

#include <algorithm>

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
  constexpr unsigned kMostBusyReplies = 20;
  if (options.reply_is_optional && !device_is_there_) {
    throw CommandFailure(CommandError::Timeout, device_.id + " is offline, so its silence would prove nothing");
  }
  const Request request{
      .terms = device_.terms, .pdu = std::move(pdu), .deadline = options.deadline, .is_secret = options.is_secret};
  const unsigned retries = options.repeatable && device_is_there_ ? device_.retries : 0;
  unsigned misses = 0;
  unsigned busy_replies = 0;
  while (true) {
    line_.serve_others_until(std::min(line_.channel.ready_at(device_.terms), options.deadline));
    Reply reply = line_.channel.exchange(request);
    if (reply.outcome == Outcome::Silence && options.reply_is_optional) return {};
    on_reply_(reply);
    if (reply.outcome == Outcome::Answered) return std::move(reply.pdu);
    // It has done nothing, so even a request that is not repeatable may go again.
    if (asks_for_retry(device_, reply) && ++busy_replies < kMostBusyReplies &&
        Clock::now() + kBusyPause < options.deadline && pause(kBusyPause)) {
      continue;
    }
    const bool missed = reply.outcome == Outcome::Silence || reply.outcome == Outcome::Garbled;
    if (!missed || misses >= retries) fail(reply, misses > 0);
    ++misses;
  }
}

bool asks_for_retry(const Device& device, const Reply& reply) {
  return reply.outcome == Outcome::Refused &&
         std::count(device.retry_on.begin(), device.retry_on.end(), reply.exception()) != 0;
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
