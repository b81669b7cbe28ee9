#pragma once

#include "core/engine/exchange/conversation.hpp"

namespace f2m {

/// Asks the device what it is, and holds the answer against its profile. Throws CommandFailure if it is silent.
Task<Identity> read_identity(DevicePtr device, Conversation& conversation);

}  // namespace f2m
