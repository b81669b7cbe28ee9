#pragma once

#include "core/bus/channel.hpp"

namespace f2m {

/// Whether the device that `terms` reaches passes every test of the candidate's fingerprint. It only reads.
/// A candidate with no fingerprint matches nothing.
bool matches_fingerprint(Channel& channel, const Terms& terms, const Device& candidate);

}  // namespace f2m
