#pragma once

#include <map>

#include "core/values/calculator.hpp"

namespace f2m {

/// The unfiltered values of all devices. Every driver puts its measurements here. Any thread may call it.
class ValueTable {
 public:
  ValueTable(const TimeSource& time, ReportSink& sink) : time_(time), sink_(sink) {}

  /// The device is in the table for as long as its driver keeps what this gives.
  std::shared_ptr<DeviceValues> add(DevicePtr device);
  /// Null if no driver serves it.
  std::shared_ptr<const DeviceValues> find(const std::string& device) const;
  /// Applies the freshness rule to all devices, also to those whose driver is held up.
  void expire();

 private:
  const TimeSource& time_;
  ReportSink& sink_;
  Calculator calculator_;
  mutable std::mutex mutex_;
  std::map<std::string, std::weak_ptr<DeviceValues>> devices_;
};

}  // namespace f2m
