#include "core/engine/exchange/line.hpp"

#include <algorithm>

namespace f2m {

Reply Line::exchange(Request request) {
  const Instant start = now();
  if (closes_at != kNever) {
    request.deadline = std::min(request.deadline, closes_at);
    if (closes_at - start < request.short_timeout.value_or(request.terms.timeout))
      request.short_timeout = closes_at - start;
  }
  Reply reply = port.exchange(request);
  busy_time += now() - start;
  if (reply.was_heard()) ++answers;
  return reply;
}

}  // namespace f2m
