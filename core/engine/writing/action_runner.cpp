#include "core/engine/writing/action_runner.hpp"

#include <fmt/core.h>

#include "core/codec/decode.hpp"
#include "core/model/json.hpp"

namespace f2m {
namespace {

std::string events_json(const std::vector<Event>& events) {
  std::string text;
  JsonWriter json(text);
  json.begin_array();
  for (const Event& event : events) {
    json.begin_object().key("value").text(event.text);
    json.optional_text("code", event.code).optional_text("device_time", event.device_time).end_object();
  }
  json.end_array();
  return text;
}

/// A step is a command like any other for the timers of the registers that it writes.
Task<> write_step(const BoundStep& bound, Conversation::Options options, Conversation& conversation,
                  TimedOutputs& timers) {
  const Bits bits{bound.span, Words(bound.span.count, UINT16_MAX), bound.values};
  auto earlier = timers.replace(kNoPoint, bits, std::nullopt, kNever);
  try {
    co_await conversation.write(bound.span, bound.values, bound.function, options);
  } catch (const CommandFailure& failure) {
    if (failure.error() == CommandError::DeviceException || failure.error() == CommandError::Expired)
      timers.restore(std::move(earlier));
    throw;
  }
  timers.release(bits);
}

}  // namespace

Task<std::string> run_action(const Action& action, const std::vector<BoundStep>& steps, Instant deadline,
                             Conversation& conversation, EventReader& events, TimedOutputs& timers) {
  std::string value_json;
  for (std::size_t done = 0; done < steps.size(); ++done) {
    const BoundStep& bound = steps[done];
    const Step& step = action.steps[bound.index];
    // Once it has begun, it is seen through: half a procedure is worse than a slow one.
    const Conversation::Options options{done == 0 ? deadline : kNever, step.is_repeatable, step.reply_is_optional};
    try {
      co_await conversation.turn(options.deadline);
      if (step.kind == Step::Kind::Write) {
        co_await write_step(bound, options, conversation, timers);
      } else if (step.kind == Step::Kind::Read) {
        const Words words = co_await conversation.read(bound.span, options);
        value_json = to_json(decode(bound.result, words).value);
      } else {
        const std::vector<Event> newest = co_await events.newest(conversation, bound.event_count);
        value_json = events_json(newest);
      }
    } catch (const CommandFailure& failure) {
      const bool is_half_done = done > 0 && failure.error() == CommandError::Expired;
      throw CommandFailure(is_half_done ? CommandError::NotConfirmed : failure.error(),
                           fmt::format("step {} of {}{} failed: {}{}", done + 1, steps.size(),
                                       step.name.empty() ? "" : " (" + step.name + ")", failure.what(),
                                       done > 0 ? "; the steps before it stand" : ""),
                           failure.cause());
    }
  }
  co_return value_json;
}

}  // namespace f2m
