#pragma once

#include "core/command/payload.hpp"

namespace f2m {

/// What `payload` asks of the device's point `target`, after every check that needs no wire. Throws CommandFailure.
SetPoint interpret(const Device& device, std::string_view target, const Payload& payload);

}  // namespace f2m
