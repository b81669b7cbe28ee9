#pragma once

#include <functional>

#include "core/engine/change_filter.hpp"
#include "core/engine/change_history.hpp"
#include "core/plan/planner.hpp"

namespace f2m {

/// Turns what is read from one device into reports of what has changed.
class Reporter {
 public:
  /// What a poll can show beside values.
  struct Observer {
    std::function<void(std::uint16_t)> on_event_status;
    std::function<void()> on_restart;
    std::function<void()> on_order_change;
  };

  Reporter(DevicePtr device, ReportSink& sink, Observer observer);

  void polled(const Read& read, WordView words);
  /// For every polled point inside `span`, whatever its deadband.
  void confirmed(const Span& span, WordView words);
  /// For the points of `span` that cannot be read. `words` is empty if they are unknown.
  void assumed(const Span& span, WordView words, Quality quality);

  void failed(const Read& read, ReadError error);
  void failed(const Span& span, ReadError error);
  void failed_all(ReadError error);

  /// Whether the read has points that cannot be decoded until the device's word order is read.
  bool lacks_order_for(const Read& read) const;
  void forget_order() { order_.reset(); }
  /// With the device's word order, if the point follows that. Nothing while that is unknown.
  std::optional<Encoding> encoding_of(const Point& point) const;

 private:
  void learn_order(const Span& span, WordView words);
  void replay_history(const Read& read, WordView words);
  void decode_point(PointIndex index, const Span& span, WordView words, bool exact);
  void offer(PointIndex index, Measurement measurement, bool exact = false);
  void send();

  DevicePtr device_;
  ReportSink& sink_;
  Observer observer_;
  std::vector<ChangeFilter> filters_;
  ChangeHistory history_;
  std::optional<Order> order_;
  std::vector<Reading> batch_;
  Instant now_;
};

}  // namespace f2m
