#pragma once

#include <list>

#include "core/values/device_values.hpp"

namespace f2m {

/// Keeps the computed points of all devices up to date. Any thread may call it.
class Calculator final : public InputSink {
 public:
  /// Takes on the device's computed points, in place of those of an earlier device with its id.
  void add(const std::shared_ptr<DeviceValues>& owner);
  bool take_inputs(const Device& source, std::span<const Sample> samples) override;
  /// No driver serves this device any longer.
  void lose(const std::string& source);

 private:
  struct Slot {
    std::optional<Measurement> in_use;
    /// It waits for the other inputs of its poll.
    std::optional<Sample> waiting;
  };
  struct Computed {
    std::weak_ptr<DeviceValues> owner;
    std::string device;
    PointIndex point = 0;
    Shared<Formula> formula;
    std::vector<Slot> slots;

    bool take(const std::string& source, const std::map<std::string_view, const Sample*>& news);
    std::optional<Sample> result() const;
  };

  /// True if a total among them needs another reading soon.
  static bool publish(const std::vector<const Computed*>& changed);

  /// Its values may no longer be used. Gives the computed points that had some.
  std::vector<const Computed*> forget(const std::string& source);

  std::mutex mutex_;
  std::list<Computed> computed_;
  /// By device and point, the latest of each input, for formulas that a reload brings.
  std::map<std::pair<std::string, std::string>, Sample> latest_;
};

}  // namespace f2m
