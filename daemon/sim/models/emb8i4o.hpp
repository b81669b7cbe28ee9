#pragma once

#include <memory>

#include "daemon/sim/line_settings.hpp"
#include "daemon/sim/model.hpp"
#include "daemon/sim/motion.hpp"

namespace f2m::sim {

/// The Procoel EMB-8i4oMB1 I/O board. Throws std::invalid_argument for an address or line that it cannot be set to.
std::unique_ptr<Model> make_emb8i4o(std::uint8_t address, const LineSettings& line, const Motion& motion);

}  // namespace f2m::sim
