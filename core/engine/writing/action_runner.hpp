#pragma once

#include "core/engine/reading/event_reader.hpp"
#include "core/engine/writing/timed_outputs.hpp"

namespace f2m {

/// Sends an action's steps, and gives as JSON what it read, if anything. Throws CommandFailure, naming the step.
Task<std::string> run_action(const Action& action, const std::vector<BoundStep>& steps, Instant deadline,
                             Conversation& conversation, EventReader& events, TimedOutputs& timers);

}  // namespace f2m
