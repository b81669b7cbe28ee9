#pragma once

#include "core/engine/change_filter.hpp"
#include "core/model/bytes.hpp"
#include "core/plan/planner.hpp"

namespace f2m {

/// Turns what is read from one device into reports of what has changed.
class Reporter {
 public:
  Reporter(DevicePtr device, ReportSink& sink);

  void polled(const Read& read, WordView words);
  /// For every point inside `span`, whatever its deadband.
  void confirmed(const Span& span, WordView words);

  void failed(const Read& read, ReadError error);
  void failed(const Span& span, ReadError error);
  void failed_all(ReadError error);

 private:
  void decode_point(PointIndex index, const Span& span, WordView words, bool exact);
  void offer(PointIndex index, Measurement measurement, bool exact = false);
  void begin();
  void send();

  DevicePtr device_;
  ReportSink& sink_;
  std::vector<ChangeFilter> filters_;
  std::vector<Reading> batch_;
  Instant now_;
};

}  // namespace f2m
