#pragma once

#include "core/mqtt/connection.hpp"
#include "core/mqtt/site_state.hpp"
#include "core/mqtt/topics.hpp"

namespace f2m {

/// Every `/set`, and the own topic of each writable point. Any more, and our own traffic would come back.
std::vector<std::string> command_topics(const Topics& topics, const SiteState& site);

/// A message is no command at all, a command to run, or one that is refused on the spot.
using Routed = std::variant<std::monostate, Command, Result>;

Routed route_command(const Inbound& message, Instant deadline, const Topics& topics, const SiteState& site);

}  // namespace f2m
