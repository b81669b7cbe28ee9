#pragma once

#include <doctest/doctest.h>

#include <ostream>

#include "core/model/bytes.hpp"
#include "core/model/config.hpp"

namespace f2m::test {

/// "81 04" or "8104".
Bytes hex(std::string_view text);
Decimal number(std::string_view text);

/// Fails the test if the config has a mistake.
Config config_from(const std::string& yaml);
/// All diagnostics, one a line.
std::string mistakes_in(const std::string& yaml);
/// A config with one RTU bus, and the device `d` with these further keys, in flow style.
std::string with_device(const std::string& keys);
DevicePtr device_with(const std::string& keys);
/// The point `p` of a device with no profile.
Point point_with(const std::string& keys);
const Point& point_of(const Device& device, std::string_view id);

struct ManualFrame {
  std::string device, framing, meaning, request, reply;
};
std::vector<ManualFrame> manual_frames(std::string_view framing);

inline bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

}  // namespace f2m::test
