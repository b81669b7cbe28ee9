#include "core/values/total_guard.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace f2m {
namespace {

/// A lifetime total that stays lower for this long belongs to a meter that was replaced.
constexpr Duration kLongestFall = 10min;

const Decimal& number_of(const Measurement& measurement) { return std::get<Decimal>(measurement.value); }

}  // namespace

void TotalGuard::forget_readings() {
  recent_.clear();
  fell_at_.reset();
}

std::optional<Measurement> TotalGuard::middle() const {
  if (recent_.size() == 2 && recent_[0] == recent_[1]) return recent_[1];
  if (recent_.size() < 3) return std::nullopt;
  std::array sorted{&recent_[0], &recent_[1], &recent_[2]};
  std::sort(sorted.begin(), sorted.end(), [](const auto* a, const auto* b) { return number_of(*a) < number_of(*b); });
  return *sorted[1];
}

bool TotalGuard::pass(Total kind, Measurement& measurement, bool is_confirmed, Instant now) {
  const bool was_extra = std::exchange(wants_another_, false);
  if (kind == Total::Lifetime && measurement.value == Value(Decimal())) {
    measurement = {.quality = Quality::Bad, .flags = {.not_available = true}};
  }
  if (!std::holds_alternative<Decimal>(measurement.value)) {
    forget_readings();
    return true;
  }
  const Decimal newest = number_of(measurement);
  if (is_confirmed) {
    forget_readings();
    recent_.push_back(measurement);
    accepted_.reset();
  }
  if (recent_.size() == 3) recent_.erase(recent_.begin());
  recent_.push_back(measurement);

  std::optional<Measurement> found = middle();
  const bool is_fall = accepted_ && newest < *accepted_;
  wants_another_ = !is_fall && (!found || (number_of(*found) < newest && !was_extra));
  if (!found) return false;
  if (kind == Total::Lifetime && accepted_ && number_of(*found) < *accepted_) {
    fell_at_ = fell_at_.value_or(now);
    if (now < *fell_at_ + kLongestFall) {
      measurement = Measurement::failed(ReadError::InvalidValue);
      return true;
    }
  }
  fell_at_.reset();
  accepted_ = number_of(*found);
  measurement = std::move(*found);
  return true;
}

}  // namespace f2m
