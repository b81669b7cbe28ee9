#pragma once

#include "core/codec/text_types.hpp"
#include "core/command/payload.hpp"

namespace f2m {

/// Checks every argument, and works out every step, before any is sent. `now` is the local time, for an argument that
/// defaults to it. Throws CommandFailure.
std::vector<BoundStep> bind_action(const Action& action, const Payload& payload, const CivilTime& now);

// For the config's loader. These throw CommandFailure for what could never be sent.

void check_default(const Argument& argument);
void check_fixed_parts(Step step);

}  // namespace f2m
