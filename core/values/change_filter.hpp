#pragma once

#include "core/model/report.hpp"

namespace f2m {

/// A measurement on its way from a driver into the table.
struct Sample {
  Measurement measurement;
  PointIndex point = 0;
  /// It is published whatever the deadband, as the value that confirms a command is.
  bool is_exact = false;
  /// The period of the read that brought it, if it only came along with a faster point.
  std::optional<Duration> carrier;
};

/// Decides which of a point's measurements are published.
class ChangeFilter {
 public:
  /// `previous` is the measurement that was offered before this one, and null for the first.
  std::optional<Reading::Kind> offer(const Point& point, const Measurement* previous, const Sample& sample,
                                     Instant now);

 private:
  std::optional<Reading::Kind> judge(const Point& point, const Measurement& published, const Sample& sample,
                                     Instant now) const;

  Instant published_at_;
  std::unique_ptr<Measurement> published_;  // only while that is not the previous one
};

}  // namespace f2m
