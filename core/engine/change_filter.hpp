#pragma once

#include "core/model/report.hpp"

namespace f2m {

/// Decides which of a point's measurements are published.
class ChangeFilter {
 public:
  /// `exact` sets the deadband aside, as for the value that confirms a command.
  std::optional<Reading::Kind> offer(const Point& point, const Measurement& measurement, Instant now, bool exact);

  /// What was last published.
  const std::optional<Measurement>& last() const { return last_; }

 private:
  std::optional<Measurement> last_;
  Instant published_;
};

}  // namespace f2m
