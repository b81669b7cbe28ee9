#include "core/mqtt/bridge.hpp"

#include <sys/prctl.h>

#include "core/mqtt/command_router.hpp"
#include "core/mqtt/health_json.hpp"
#include "core/mqtt/payloads.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr std::size_t kMostQueuedReadings = 20'000;
constexpr std::size_t kLeastOutboxBytes = std::size_t{4} << 20U;
/// Results wait for the broker in memory, up to this size.
constexpr std::size_t kMostResultBytes = std::size_t{2} << 20U;
constexpr Duration kSignOffTime = 500ms;

SiteState initial_state(const Config& config) {
  SiteState site;
  for (const DevicePtr& device : config.devices) site.devices.emplace(device->id, device);
  return site;
}

/// Room for every point to change twice, whatever the size of the site.
std::size_t outbox_limit(const Config& config) {
  std::size_t points = 0;
  for (const DevicePtr& device : config.devices) points += device->points.size();
  return kLeastOutboxBytes + points * 2 * sizeof(Reading);
}

}  // namespace

Bridge::Bridge(const Config& config, Store& store)
    : store_(store),
      command_timeout_(config.command_timeout),
      health_interval_(config.mqtt.health_interval),
      topics_(config.mqtt),
      site_(initial_state(config)),
      outbox_limit_(outbox_limit(config)),
      reports_(bell_, kMostQueuedReadings),
      outbox_(topics_),
      discovery_(topics_, config.mqtt.discovery_prefix),
      retirement_(topics_, discovery_, store),
      snapshot_(topics_, discovery_, site_),
      archive_(topics_, store, config.backlog_capacity),
      uplink_(config.mqtt, bell_, *this) {}

void Bridge::start(CommandSink& commands) {
  commands_ = &commands;
  thread_ = std::jthread([this] { run(); });
}

void Bridge::stop() {
  stopping_ = true;
  bell_.ring();
  if (thread_.joinable()) thread_.join();
}

void Bridge::report(Report report) {
  const auto* readings = std::get_if<Readings>(&report);
  const std::size_t weight = readings != nullptr ? readings->items.size() : 1;
  reports_.push(std::move(report), weight);
}

void Bridge::run() {
  prctl(PR_SET_NAME, "bridge");
  retirement_.take_inventory(site_);
  while (!stopping_) {
    const Instant wake = turn();
    if (!stopping_) sleep_until(wake);
  }
  sign_off();
}

void Bridge::sleep_until(Instant wake) const {
  pollfd watched{bell_.fd(), POLLIN, 0};
  wait_until({&watched, 1}, wake);
}

Instant Bridge::turn() {
  bell_.clear();
  uplink_.receive();
  for (Report& report : reports_.take_all()) std::visit([this](auto& what) { take(std::move(what)); }, report);
  if (outbox_.bytes() > outbox_limit_) relieve_outbox();
  const Instant now = Clock::now();
  if (now >= next_health_) publish_health(now);
  feed_outbox();
  const Instant link_due = uplink_.keep_alive();
  return std::min({link_due, archive_.tend(now), next_health_});
}

void Bridge::publish_health(Instant now) {
  site_.link = {.is_connected = uplink_.is_connected(),
                .backlog = archive_.backlog().size(),
                .backlog_dropped = archive_.backlog().dropped(),
                .store_fault = store_.fault()};
  send(Message::retained(topics_.bridge("health"), health_json(site_, now - started_)));
  next_health_ = now + health_interval_;
}

void Bridge::sign_off() {
  const Instant deadline = Clock::now() + kSignOffTime;
  turn();
  for (auto& [id, state] : site_.devices) take(Availability{state.device, false});
  bool is_delivered = false;
  outbox_.add({.content = Message::retained(topics_.bridge("state"), "offline", Qos::AtLeastOnce),
               .on_delivered = [&is_delivered] { is_delivered = true; }});
  for (turn(); !is_delivered && uplink_.is_connected() && Clock::now() < deadline; turn()) sleep_until(deadline);
  on_lost();
  archive_.flush();
  // Without a clean disconnect, the broker publishes the will.
  if (is_delivered) uplink_.disconnect();
}

void Bridge::send(Message message) {
  if (uplink_.is_connected()) outbox_.add({std::move(message)});
}

void Bridge::take(Readings readings) {
  site_.devices.at(readings.device->id).apply(readings);
  uplink_.is_connected() ? outbox_.add({std::move(readings)}) : archive_.keep(std::move(readings));
}

void Bridge::take(const Availability& availability) {
  site_.devices.at(availability.device->id).online = availability.online;
  send(availability_message(topics_, *availability.device, availability.online));
}

void Bridge::take(Identity identity) {
  DeviceState& state = site_.devices.at(identity.device->id);
  // Each entity's config carries the firmware.
  const bool is_news = !state.identity || state.identity->fields != identity.fields;
  if (is_news && !discovery_.prefix().empty()) snapshot_.request(state.device->id);
  state.identity = std::move(identity);
  send(info_message(topics_, state));
}

void Bridge::take(const Result& result) {
  const Ticket& ticket = result.ticket;
  if (!result.error && done_log_.allows()) {
    log::info("{}/{}: done{}{}", ticket.device, ticket.target, result.value_json.empty() ? "" : ": ",
              result.value_json);
  } else if (result.error && refusal_log_.allows()) {
    log::warn("{}/{}: {}: {}", ticket.device, ticket.target, name_of(*result.error), result.message);
  }
  if (const auto device = site_.devices.find(ticket.device); ticket.on_own_topic && device != site_.devices.end()) {
    const auto point = find_point(*device->second.device, ticket.target);
    if (point) send(state_message(topics_, device->second, *point));
  }
  Message message{topics_.of(ticket.device, ticket.target, "result"), result_json(result), Qos::AtLeastOnce};
  const std::size_t size = sizeof(Outbox::Entry) + message.topic.size() + message.payload.size();
  waiting_results_ += size;
  outbox_.add({std::move(message), true, [this, size] { waiting_results_ -= size; }});
}

/// The current state goes first, and then the backlog. Both come a little at a time, between what is live.
void Bridge::feed_outbox() {
  outbox_.pump(uplink_);
  while (uplink_.is_connected() && !stopping_ && outbox_.sent_mark() >= fed_mark_) {
    if (!snapshot_.is_done()) {
      for (Message& message : snapshot_.next()) send(std::move(message));
    } else if (!retirement_.clear_some(outbox_) && !archive_.replay_some(outbox_)) {
      return;
    }
    fed_mark_ = outbox_.end_mark();
    outbox_.pump(uplink_);
  }
}

void Bridge::relieve_outbox() {
  if (slow_log_.allows()) log::warn("broker: it does not keep up, so some measurements go to /history instead");
  outbox_.shed_readings([this](Readings readings) { archive_.keep(std::move(readings)); });
  snapshot_.request();
}

void Bridge::on_connected() {
  uplink_.subscribe(command_topics(topics_, site_));
  if (!discovery_.prefix().empty()) uplink_.subscribe({discovery_.status_topic()});
  archive_.on_connected();
  send(Message::retained(topics_.bridge("state"), "online", Qos::AtLeastOnce));
  snapshot_.request();
  next_health_ = Instant();
  fed_mark_ = 0;
}

void Bridge::on_lost() {
  archive_.on_lost();
  snapshot_.cancel();
  retirement_.rewind();
  outbox_.abandon([this](Readings readings) { archive_.keep(std::move(readings)); });
}

void Bridge::on_message(const Inbound& message, Instant sent) {
  if (message.topic == discovery_.status_topic()) {
    if (message.payload == "online" && !message.retained) snapshot_.request();
    return;
  }
  // A command that could get no result is not run.
  if (waiting_results_ > kMostResultBytes) {
    if (flood_log_.allows())
      log::warn("broker: it takes results more slowly than commands come; some are dropped, unrun");
    return;
  }
  Routed routed = route_command(message, sent + command_timeout_, topics_, site_);
  if (auto* command = std::get_if<Command>(&routed)) {
    try {
      commands_->submit(*command);
    } catch (const CommandFailure& failure) {
      take(Result::failed(std::move(command->ticket), failure));
    }
  } else if (const auto* result = std::get_if<Result>(&routed)) {
    take(*result);
  }
}

}  // namespace f2m
