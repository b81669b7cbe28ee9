#pragma once

#include <memory>

#include "daemon/sim/line_settings.hpp"
#include "daemon/sim/model.hpp"
#include "daemon/sim/motion.hpp"

namespace f2m::sim {

/// The Pego TWM3IO module. Throws std::invalid_argument for an address or line that it cannot be set to.
std::unique_ptr<Model> make_twm3io(std::uint8_t address, const LineSettings& line, const Motion& motion);

}  // namespace f2m::sim
