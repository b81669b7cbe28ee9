#pragma once

#include <memory>

#include "daemon/sim/line_settings.hpp"
#include "daemon/sim/model.hpp"
#include "daemon/sim/motion.hpp"

namespace f2m::sim {

/// Plain memory in all four tables, numbered as on the wire.
std::unique_ptr<Model> make_generic(std::uint8_t address, const LineSettings& line, const Motion& motion);

}  // namespace f2m::sim
