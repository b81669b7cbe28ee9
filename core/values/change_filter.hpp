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
  /// What only a few points need.
  struct Extra {
    std::optional<Measurement> published;  // while that is not the previous one
    std::optional<Decimal> total;
    bool total_is_in_doubt = false;
  };

  std::optional<Reading::Kind> judge(const Point& point, const Measurement& published, const Sample& sample,
                                     Instant now) const;
  bool holds_back(const Decimal& total);
  Extra& extra();

  Instant published_at_;
  std::unique_ptr<Extra> extra_;
};

}  // namespace f2m
