#pragma once

#include "core/engine/conversation.hpp"

namespace f2m {

/// Asks the device what it is, and holds the answer against its profile. Throws CommandFailure if it is silent.
Identity read_identity(const DevicePtr& device, Conversation& conversation);

}  // namespace f2m
