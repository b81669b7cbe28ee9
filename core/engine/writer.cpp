#include "core/engine/writer.hpp"

#include <fmt/core.h>

#include "core/codec/decode.hpp"
#include "core/codec/encode.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr unsigned kMostRefusedReverts = 5;

bool keeps_other_bits(const Point& point) { return point.encoding.bits.has_value(); }

}  // namespace

Writer::Writer(const Device& device, Conversation& conversation, Reporter& reporter,
               std::function<void(const Span&)> reread)
    : device_(device), conversation_(conversation), reporter_(reporter), reread_(std::move(reread)), reverts_(device) {}

Value Writer::set(const SetPoint& work, Instant deadline) {
  const Point& point = device_.points[work.point];
  const bool needs_state = !work.value || work.hold;
  const auto [words, before] =
      needs_state || keeps_other_bits(point) ? present(point, deadline) : std::pair<Words, Value>();
  if (needs_state && std::holds_alternative<std::monostate>(before)) {
    throw CommandFailure(CommandError::NotConfirmed, "its present state is not known, so nothing was written");
  }
  const Value wanted = work.value ? *work.value : Value(!std::get<bool>(before));

  // The way back is noted first: a write whose answer is lost may still have switched the output.
  const auto earlier = reverts_.find(work.point);
  const Value home = earlier ? earlier->value : before;
  if (work.hold) reverts_.set(work.point, {home, std::min(Clock::now() + *work.hold, earlier ? earlier->due : kNever)});
  try {
    write(point, wanted, words, deadline);
  } catch (const CommandFailure& failure) {
    if (work.hold && !may_have_been_written(failure.error())) {
      earlier ? reverts_.set(work.point, *earlier) : reverts_.erase(work.point);
    }
    throw;
  }
  reverts_.erase_overlapping(work.point);
  work.hold ? reverts_.set(work.point, {home, Clock::now() + *work.hold}) : reverts_.erase(work.point);
  return confirm(point, wanted);
}

void Writer::revert_next() {
  const PointIndex index = *reverts_.earliest();
  Reverts::Revert revert = *reverts_.find(index);
  const Point& point = device_.points[index];
  try {
    write(point, revert.value, keeps_other_bits(point) ? present(point, kNever).first : Words(), kNever);
    confirm(point, revert.value);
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
    reverts_.set(index, std::move(revert));
  }
}

std::pair<Words, Value> Writer::present(const Point& point, Instant deadline) {
  Words words = conversation_.read(point.source, {.deadline = deadline});
  Value value = decode(point.encoding, words).value;
  return {std::move(words), std::move(value)};
}

void Writer::write(const Point& point, const Value& value, WordView present, Instant deadline) {
  const WriteRule& rule = *point.write;
  try {
    conversation_.write(rule.target, encode(point.encoding, value, present), rule.function, {.deadline = deadline});
  } catch (const CommandFailure& failure) {
    if (may_have_been_written(failure.error())) doubt(point, failure.error());
    throw;
  }
}

Value Writer::confirm(const Point& point, const Value& wanted) {
  Words words;
  try {
    words = conversation_.read(point.source, {});
  } catch (const CommandFailure& failure) {
    doubt(point, failure.error());
    throw CommandFailure(CommandError::NotConfirmed,
                         fmt::format("the write was acknowledged, but reading it back failed: {}", failure.what()));
  }
  reporter_.confirmed(point.source, words);
  Value found = decode(point.encoding, words).value;
  if (found == wanted) return found;
  reread_(point.source);
  throw CommandFailure(CommandError::NotConfirmed,
                       fmt::format("{} was written, but the device reports {}", to_text(wanted), to_text(found)));
}

void Writer::doubt(const Point& point, CommandError error) {
  reporter_.failed(point.source, as_read_error(error));
  reread_(point.source);
}

}  // namespace f2m
