#pragma once

#include <map>
#include <memory>

#include "daemon/sim/line_settings.hpp"
#include "daemon/sim/model.hpp"
#include "daemon/sim/motion.hpp"

namespace f2m::sim {

/// Plain memory in all four tables, numbered as on the wire.
std::unique_ptr<Model> make_generic(std::uint8_t address, const LineSettings& line, const Motion& motion);

using Registers = std::map<Location, std::uint16_t>;
/// The same, but it refuses every register other than these.
std::unique_ptr<Model> make_generic_with_only(const Registers& registers);

}  // namespace f2m::sim
