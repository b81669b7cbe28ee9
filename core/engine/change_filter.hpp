#pragma once

#include "core/model/report.hpp"

namespace f2m {

/// Decides which of a point's measurements are published.
class ChangeFilter {
 public:
  /// `exact` sets the deadband aside, as for the value that confirms a command.
  std::optional<Reading::Kind> offer(const Point& point, const Measurement& measurement, Instant now, bool exact);

 private:
  bool holds_back(const Decimal& total);

  struct Total {
    Decimal accepted;
    bool is_in_doubt = false;
  };

  std::optional<Measurement> last_;
  Instant published_;
  std::unique_ptr<Total> total_;
};

}  // namespace f2m
