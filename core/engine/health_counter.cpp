#include "core/engine/health_counter.hpp"

#include "core/framing/pdu.hpp"

namespace f2m {

void count_exchange(DeviceHealth& health, const Reply& reply) {
  const auto count_error = [&](std::uint64_t& counter, std::string what) {
    ++counter;
    health.last_error = std::move(what);
    health.last_error_time = WallClock::now();
  };
  if (reply.outcome == Outcome::NotSent || reply.outcome == Outcome::BusDown) return;
  ++health.requests;
  if (reply.outcome == Outcome::Silence) count_error(health.timeouts, "no reply");
  if (reply.outcome == Outcome::Garbled) count_error(health.bad_replies, "garbled reply");
  if (reply.outcome == Outcome::Refused) count_error(health.exceptions, pdu::describe_exception(reply.exception()));
  if (!reply.was_heard()) return;
  health.usual_reply += (reply.delay - health.usual_reply) / (health.usual_reply == 0s ? 1 : 16);
  health.slowest_reply = std::max(reply.delay, health.slowest_reply - health.slowest_reply / 256);
}

}  // namespace f2m
