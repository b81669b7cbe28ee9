#include "core/engine/writer.hpp"

#include "core/codec/decode.hpp"
#include "core/codec/encode.hpp"
#include "core/codec/words.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr unsigned kMostRefusedReverts = 5;
constexpr Duration kConfirmInterval = 100ms;

bool can_write(const Point& point, const Value& value) {
  return !std::holds_alternative<std::monostate>(value) && (point.write->codes.empty() || point.write->code_for(value));
}

}  // namespace

Writer::Writer(const Device& device, Memory& memory, Conversation& conversation, Reporter& reporter,
               std::function<void(const Span&)> reread)
    : device_(device),
      conversation_(conversation),
      reporter_(reporter),
      reread_(std::move(reread)),
      unread_(device, memory, reporter),
      reverts_(device, memory) {}

Value Writer::set(const SetPoint& work, Instant deadline) {
  const Point& point = device_.points[work.point];
  const bool needs_state = !work.value || work.hold;
  const Ground ground = prepare(point, needs_state, deadline);
  const auto earlier = reverts_.find(work.point);
  Value home = earlier ? earlier->value : ground.value;
  // A pulse on a switch that cannot be read, and was never set, ends in the other state.
  if (const bool* on = work.value ? std::get_if<bool>(&*work.value) : nullptr;
      on && !point.is_read() && ground.words.empty()) {
    home = !*on;
  }
  if ((work.hold && !can_write(point, home)) || (!work.value && !can_write(point, ground.value))) {
    throw CommandFailure(CommandError::NotConfirmed,
                         "its present state is not one to start from, so nothing was written");
  }
  const Value wanted = work.value ? *work.value : Value(!std::get<bool>(ground.value));

  // The way back is noted first: a write whose answer is lost may still have switched the output.
  if (work.hold) reverts_.set(work.point, {home, std::min(Clock::now() + *work.hold, earlier ? earlier->due : kNever)});
  try {
    write(point, ground, wanted, deadline);
  } catch (const CommandFailure& failure) {
    if (work.hold && !may_have_been_written(failure.error())) {
      earlier ? reverts_.set(work.point, *earlier) : reverts_.erase(work.point);
    }
    throw;
  }
  reverts_.erase_overlapping(work.point);
  if (!work.hold) {
    reverts_.erase(work.point);
  } else if (const Reverts::Revert revert{home, Clock::now() + *work.hold}; earlier) {
    reverts_.set(work.point, revert);
  } else {
    reverts_.adjust(work.point, revert);
  }
  return confirm(point, ground, wanted);
}

void Writer::settle_reverts(const Config* next, const std::function<bool()>& can_reach) {
  for (const PointIndex index : reverts_.left_behind(next)) {
    if (can_reach()) revert(index);
    // After a stop, the next start makes up for it. After a reload, nothing will.
    if (next == nullptr || !reverts_.find(index)) continue;
    log::warn("{}/{}: it was switched for a time, and has left the config: it stays as it is", device_.id,
              device_.points[index].id);
    reverts_.erase(index);
  }
}

void Writer::revert(PointIndex index) {
  Reverts::Revert revert = *reverts_.find(index);
  const Point& point = device_.points[index];
  try {
    const Ground ground = prepare(point, false, kNever);
    write(point, ground, revert.value, kNever);
    confirm(point, ground, revert.value);
    reverts_.erase(index);
    log::info("{}/{}: switched back after its time", device_.id, point.id);
  } catch (const CommandFailure& failure) {
    const bool unreachable = may_have_been_written(failure.error()) || failure.error() == CommandError::Expired;
    if (!unreachable && ++revert.refusals >= kMostRefusedReverts) {
      log::error("{}/{}: gave up switching it back: {}", device_.id, point.id, failure.what());
      return reverts_.erase(index);
    }
    if (revert_log_.allows()) log::warn("{}/{}: cannot switch it back yet: {}", device_.id, point.id, failure.what());
    revert.due = Clock::now() + 1s;
    reverts_.adjust(index, std::move(revert));
  }
}

Value Writer::read_now(const PointRef& point, Instant deadline) {
  const Words words = conversation_.read(point.source, {.deadline = deadline});
  reporter_.confirmed(point.source, words);
  return decode(point.encoding, words).value;
}

Writer::Ground Writer::prepare(const Point& point, bool needs_state, Instant deadline) {
  for (const auto& [other, required] : point.write->requirements) {
    if (const Value found = read_now(other, deadline); found != required) {
      throw CommandFailure(CommandError::NotAllowed,
                           fmt::format("{} obeys only while {} is {}, and that is {}", point.id, other.id,
                                       to_text(required), to_text(found)));
    }
  }
  if (point.follows_order) read_now(*device_.word_order, deadline);
  const auto encoding = reporter_.encoding_of(point);
  if (!encoding) throw CommandFailure(CommandError::NotConfirmed, "the word order is unknown, so nothing was written");

  Ground ground{*encoding};
  if (!point.is_read()) {
    ground.words = unread_.words_of(point);
  } else if (needs_state || (encoding->bits && point.write->codes.empty())) {
    ground.words = conversation_.read(point.source, {.deadline = deadline});
  }
  if (!ground.words.empty()) ground.value = decode(ground.encoding, ground.words).value;
  return ground;
}

void Writer::write(const Point& point, const Ground& ground, const Value& value, Instant deadline) {
  const WriteRule& rule = *point.write;
  const Words state = encode(ground.encoding, value, ground.words);
  const auto code = rule.code_for(value);
  if (device_.word_order && rule.target.overlaps(device_.word_order->source)) reporter_.forget_order();
  try {
    conversation_.write(rule.target, code ? split_words(*code, rule.target.count, ground.encoding.order) : state,
                        rule.function,
                        {.deadline = deadline, .repeatable = rule.verify, .is_secret = point.role == Role::Secret});
  } catch (const CommandFailure& failure) {
    if (may_have_been_written(failure.error())) doubt(point, failure.error());
    throw;
  }
  if (!point.is_read()) unread_.written(point, state);
}

Value Writer::confirm(const Point& point, const Ground& ground, const Value& wanted) {
  if (!point.is_read()) return point.role == Role::Secret ? Value() : wanted;
  if (!point.write->verify) {
    reread_(point.source);
    return wanted;
  }
  const Instant patience = Clock::now() + point.write->confirm_within;
  while (true) {
    Value found;
    try {
      found = read_now({point.id, point.source, ground.encoding}, kNever);
    } catch (const CommandFailure& failure) {
      doubt(point, failure.error());
      throw CommandFailure(CommandError::NotConfirmed,
                           fmt::format("the write was acknowledged, but reading it back failed: {}", failure.what()));
    }
    if (found == wanted) return found;
    if (Clock::now() >= patience || !conversation_.pause(kConfirmInterval)) {
      reread_(point.source);
      throw CommandFailure(CommandError::NotConfirmed,
                           fmt::format("{} was written, but the device reports {}", to_text(wanted), to_text(found)));
    }
  }
}

void Writer::doubt(const Point& point, CommandError error) {
  if (!point.is_read()) {
    // While the device is offline its points stay bad.
    if (conversation_.device_is_there()) unread_.doubt();
    return;
  }
  reporter_.failed(point.source, as_read_error(error));
  reread_(point.source);
}

}  // namespace f2m
