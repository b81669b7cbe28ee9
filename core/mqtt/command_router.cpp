#include "core/mqtt/command_router.hpp"

#include "core/command/interpret.hpp"
#include "core/model/text.hpp"
#include "core/system/local_time.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

/// A result's topic is longer than its command's, and must still be a topic.
constexpr std::size_t kLongestTopic = 1024;

[[noreturn]] void refuse_device(std::string_view id, const SiteState& site) {
  std::vector<std::string_view> ids;
  for (const auto& [known, state] : site.devices) ids.emplace_back(known);
  throw CommandFailure(CommandError::UnknownPoint,
                       fmt::format("there is no device {}{}", quote(id), suggestion(id, ids)));
}

}  // namespace

std::vector<std::string> command_topics(const Topics& topics, const SiteState& site) {
  std::vector<std::string> wanted{topics.any_set()};
  for (const auto& [id, state] : site.devices) {
    for (const Point& point : state.device->points) {
      if (point.write) wanted.push_back(topics.of(id, point.id));
    }
  }
  return wanted;
}

Routed route_command(const Inbound& message, Instant deadline, const Topics& topics, const SiteState& site) {
  if (!message.topic.starts_with(topics.base() + "/") || message.topic.size() > kLongestTopic) return {};
  const auto levels = split(std::string_view(message.topic).substr(topics.base().size() + 1), '/');
  const bool on_own_topic = levels.size() == 2;
  if (!on_own_topic && (levels.size() != 3 || levels[2] != "set")) return {};

  const Payload payload = parse_payload(message.payload);
  if (on_own_topic && (payload.has_quality || message.payload.empty())) return {};
  if (message.retained) {
    log::warn("{} holds a retained command, which is never run; publish commands without the retain flag",
              message.topic);
    return {};
  }

  Ticket ticket{std::string(levels[0]), std::string(levels[1]), payload.id_json, on_own_topic};
  try {
    const auto found = site.devices.find(ticket.device);
    if (found == site.devices.end()) refuse_device(ticket.device, site);
    const DevicePtr& device = found->second.device;
    auto work = interpret(*device, ticket.target, payload, local_time());
    return Command{device, std::move(work), std::move(ticket), deadline};
  } catch (const CommandFailure& failure) {
    return Result::failed(std::move(ticket), failure);
  }
}

}  // namespace f2m
