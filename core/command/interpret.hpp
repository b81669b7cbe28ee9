#pragma once

#include "core/codec/text_types.hpp"
#include "core/command/payload.hpp"

namespace f2m {

/// What `payload` asks of the device's point or action `target`, after every check that needs no wire. `now` is the
/// local time. Throws CommandFailure.
Work interpret(const Device& device, std::string_view target, const Payload& payload, const CivilTime& now);

}  // namespace f2m
