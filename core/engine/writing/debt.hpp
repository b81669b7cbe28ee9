#pragma once

#include "core/engine/writing/bits.hpp"
#include "core/model/config.hpp"
#include "core/model/time_source.hpp"

namespace f2m {

/// One entry of the ledger: physical bits that were switched for a time, and what they go back to.
struct Debt {
  static Debt of(const std::string& endpoint, const Device& device, const Point& point, Bits home, Instant due);

  /// The point of this device through which it can be paid.
  std::optional<PointIndex> payer(const Device& candidate) const;
  /// Whether this is the device that it is owed to, whatever its id.
  bool is_owed_to(const std::string& at_endpoint, const Device& candidate) const;

  std::string key() const;
  std::string to_stored(const TimeSource& time) const;
  static std::optional<Debt> from_stored(std::string_view text, const TimeSource& time);
  /// Format 1 kept a timer under the ids of its device and point.
  static std::string format_1_key(const Device& device, const Point& point);
  static std::optional<Debt> from_format_1(std::string_view text, const std::string& endpoint, const Device& device,
                                           const Point& point, const TimeSource& time);

  bool operator==(const Debt&) const = default;

  std::string endpoint;
  std::uint8_t address = 0;
  Bits home;
  /// Where the way back is written, and its code if it has one.
  Span target;
  std::optional<std::uint64_t> code;
  Instant due;

  // For people.
  std::string device;
  std::string point;
  Value value;
};

/// The endpoint of a device's bus, as the ledger names it.
std::string endpoint_in(const Config& config, const Device& device);

}  // namespace f2m
