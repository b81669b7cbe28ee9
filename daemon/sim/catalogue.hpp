#pragma once

#include "daemon/sim/bus.hpp"
#include "daemon/sim/line_settings.hpp"
#include "daemon/sim/motion.hpp"

namespace f2m::sim {

/// The device that "model@address[:baud[:parity]]" names. Throws std::invalid_argument.
Device make_device(std::string_view description, const LineSettings& line, const Motion& motion);

}  // namespace f2m::sim
