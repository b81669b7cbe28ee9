#pragma once

#include <algorithm>

#include "core/model/time.hpp"

namespace f2m {

/// How many bytes may be on their way to the broker. What has been sent cannot be overtaken, so on a slow link it is
/// no more than the link carries in a moment. The rest waits in the outbox, where a result can pass it.
class SendWindow {
 public:
  std::size_t bytes() const { return bytes_; }
  /// A receipt that takes longer shows a queue on the way.
  Duration patience() const { return std::min(quickest_, kLongestTrip) * 2 + 300ms; }

  /// A receipt took `delay`, behind `ahead` bytes.
  void take_receipt(std::size_t ahead, Duration delay) {
    quickest_ = std::min(quickest_, delay);
    const double growth = std::min(2.0, to_seconds(patience()) / to_seconds(delay + 1ns));
    const auto fitting = static_cast<std::size_t>(static_cast<double>(ahead) * growth);
    // What goes unused wears off, since the link may have become slower meanwhile.
    const std::size_t kept = growth < 1 ? kLeast : std::max(bytes_ - bytes_ / 8, std::min(bytes_, kFirst));
    bytes_ = std::min(std::max(fitting, kept), kMost);
  }

 private:
  static constexpr std::size_t kLeast = std::size_t{2} << 10U;
  static constexpr std::size_t kFirst = std::size_t{8} << 10U;
  static constexpr std::size_t kMost = std::size_t{1} << 20U;
  static constexpr Duration kLongestTrip = 1s;

  std::size_t bytes_ = kFirst;
  Duration quickest_ = Duration::max();
};

}  // namespace f2m
