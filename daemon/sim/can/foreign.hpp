#pragma once

#include "daemon/sim/can/frame.hpp"

namespace f2m::sim::can {

/// What others on a shared bus send, and frames that differ from `reply` in one respect and carry a wrong value.
std::vector<Frame> foreign_frames(const Frame& reply);

}  // namespace f2m::sim::can
