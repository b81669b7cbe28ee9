#pragma once

#include <memory>

#include "daemon/sim/line_settings.hpp"
#include "daemon/sim/model.hpp"
#include "daemon/sim/motion.hpp"

namespace f2m::sim {

/// The ESAM ID5000 frequency transducer. Throws std::invalid_argument for a line that it cannot be set to.
std::unique_ptr<Model> make_id5000(std::uint8_t address, const LineSettings& line, const Motion& motion);

}  // namespace f2m::sim
