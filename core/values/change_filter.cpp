#include "core/values/change_filter.hpp"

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
  if (point.publish_always && since >= point.period / 2) return true;
  return point.heartbeat > 0s && since >= point.heartbeat - std::min(point.heartbeat, point.period) / 2;
}

/// A point that comes with a faster neighbour's read still keeps its own period, but for a change of quality.
bool is_ahead_of_its_period(const Point& point, const Measurement& before, const Sample& sample, Duration since) {
  return sample.carrier && since < point.period - *sample.carrier / 2 && before.quality == sample.measurement.quality &&
         before.flags == sample.measurement.flags;
}

}  // namespace

std::optional<Reading::Kind> ChangeFilter::judge(const Point& point, const Measurement& published, const Sample& sample,
                                                 Instant now) const {
  const Measurement& measurement = sample.measurement;
  const Duration since = now - published_at_;
  if (is_ahead_of_its_period(point, published, sample, since)) {
    const bool beats = point.heartbeat > 0s && since >= point.heartbeat - *sample.carrier / 2;
    if (!beats) return std::nullopt;
  }
  if (published == measurement || (!sample.is_exact && is_within_deadband(point, published, measurement))) {
    return is_due_again(point, since) ? std::optional(Reading::Kind::Repeat) : std::nullopt;
  }
  return is_edge(published, measurement) ? Reading::Kind::Edge : Reading::Kind::Change;
}

std::optional<Reading::Kind> ChangeFilter::offer(const Point& point, const Measurement* previous, const Sample& sample,
                                                 Instant now) {
  std::optional kind = Reading::Kind::Change;
  if (previous != nullptr) kind = judge(point, published_ ? *published_ : *previous, sample, now);
  if (kind) {
    published_at_ = now;
    published_.reset();
  } else if (!published_ && *previous != sample.measurement) {
    published_ = std::make_unique<Measurement>(*previous);
  }
  return kind;
}

}  // namespace f2m
