#include "core/engine/change_filter.hpp"

#include <utility>

namespace f2m {
namespace {

bool is_within_deadband(const Point& point, const Measurement& before, const Measurement& now) {
  const auto* old_number = std::get_if<Decimal>(&before.value);
  const auto* number = std::get_if<Decimal>(&now.value);
  return !point.deadband.is_zero() && old_number != nullptr && number != nullptr && before.quality == now.quality &&
         before.flags == now.flags && (*number - *old_number).abs() < point.deadband;
}

bool is_edge(const Measurement& before, const Measurement& now) {
  return std::holds_alternative<bool>(before.value) && std::holds_alternative<bool>(now.value) &&
         before.value != now.value;
}

bool is_due_again(const Point& point, Duration since) {
  // A point can come with a faster neighbour's read, and then `always` still means its own period.
  if (point.publish_always && since >= point.period / 2) return true;
  return point.heartbeat > 0s && since >= point.heartbeat - std::min(point.heartbeat, point.period) / 2;
}

}  // namespace

/// A meter that is starting up may answer 0 once, and a dashboard would count its whole reading again after that.
bool ChangeFilter::holds_back(const Decimal& total) {
  if (!total_) total_ = std::make_unique<Total>(Total{total});
  if (total < total_->accepted && !std::exchange(total_->is_in_doubt, true)) return true;
  *total_ = {total};
  return false;
}

std::optional<Reading::Kind> ChangeFilter::offer(const Point& point, const Measurement& measurement, Instant now,
                                                 bool exact) {
  const auto* number = std::get_if<Decimal>(&measurement.value);
  if (point.is_total && number != nullptr && holds_back(*number) && !exact) return std::nullopt;
  auto kind = Reading::Kind::Change;
  if (last_ && (*last_ == measurement || (!exact && is_within_deadband(point, *last_, measurement)))) {
    if (!is_due_again(point, now - published_)) return std::nullopt;
    kind = Reading::Kind::Repeat;
  } else if (last_ && is_edge(*last_, measurement)) {
    kind = Reading::Kind::Edge;
  }
  last_ = measurement;
  published_ = now;
  return kind;
}

}  // namespace f2m
