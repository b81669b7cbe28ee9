#include "core/engine/exchange/line.hpp"

#include <algorithm>

namespace f2m {
namespace {

/// At a stop, a dead device with a long timeout must not use up the time of the others.
constexpr Duration kLongestClosingWait = 3s;

}  // namespace

Reply Line::exchange(Request request) {
  const Instant start = now();
  if (closes_at != kNever) {
    request.deadline = std::min(request.deadline, closes_at);
    const Duration left = std::min(closes_at - start, kLongestClosingWait);
    if (left < request.terms.timeout) request.short_timeout = left;
  }
  Reply reply = port.exchange(request);
  busy_time += now() - start;
  if (reply.was_heard()) ++answers;
  return reply;
}

}  // namespace f2m
