#pragma once

#include <optional>

#include "daemon/sim/can/frame.hpp"

namespace f2m::sim::can {

/// A frame's SLCAN line, without its carriage return.
std::string slcan_text(const Frame& frame);
std::optional<Frame> parse_slcan(std::string_view line);

}  // namespace f2m::sim::can
