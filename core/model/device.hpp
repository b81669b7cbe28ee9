#pragma once

#include "core/model/bus.hpp"
#include "core/model/point.hpp"

namespace f2m {

/// How to reach one device on its bus.
struct Terms {
  std::uint8_t address = 1;
  SerialFormat format;
  Duration timeout = 500ms;
  Duration gap = 0s;      // silence before a request
  double hold_chars = 0;  // for how many characters it keeps the line after its reply

  bool operator==(const Terms&) const = default;
};

struct ReadLimits {
  std::uint16_t max_read = 125;
  std::uint16_t max_hole = 0;
  std::vector<Span> readable;    // safe to read, though no enabled point is there
  std::vector<Span> never_read;  // not even across max_hole

  bool operator==(const ReadLimits&) const = default;
};

/// A configured device, with its profile applied.
struct Device {
  std::string id;
  std::string name;
  std::string bus;
  std::string profile;
  std::string manufacturer;
  std::string model;
  Terms terms;
  Duration reply_delay = 10ms;  // typical, for planning
  unsigned retries = 1;
  int register_base = 0;
  bool read_only = false;
  ReadLimits limits;
  std::vector<Point> points;

  bool operator==(const Device&) const = default;
};

using DevicePtr = std::shared_ptr<const Device>;
using PointIndex = std::uint32_t;

std::optional<PointIndex> find_point(const Device& device, std::string_view id);

/// "input 1024-1025", in the device's own numbering.
std::string describe(const Span& span, int register_base);

}  // namespace f2m
