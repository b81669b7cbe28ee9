#pragma once

#include <memory>

#include "daemon/sim/model.hpp"

namespace f2m::sim {

/// A device with the registers of a file from `field2mqtt capture`, and no others. Throws std::invalid_argument.
std::unique_ptr<Model> make_captured(const std::string& path);

}  // namespace f2m::sim
