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
      topics_(config.mqtt.base_topic),
      site_(initial_state(config)),
      outbox_limit_(outbox_limit(config)),
      reports_(bell_, kMostQueuedReadings),
      outbox_(topics_),
      snapshot_(topics_, site_),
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
  if (const Instant now = Clock::now(); now >= next_health_) {
    send(Message::retained(topics_.bridge("health"), health_json(site_, now - started_)));
    next_health_ = now + health_interval_;
  }
  feed_outbox();
  return std::min(uplink_.keep_alive(), next_health_);
}

void Bridge::sign_off() {
  const Instant deadline = Clock::now() + kSignOffTime;
  turn();
  for (auto& [id, state] : site_.devices) take(Availability{state.device, false});
  if (!uplink_.is_connected()) return;
  bool is_delivered = false;
  outbox_.add({.content = Message::retained(topics_.bridge("state"), "offline", Qos::AtLeastOnce),
               .on_delivered = [&is_delivered] { is_delivered = true; }});
  for (turn(); !is_delivered && uplink_.is_connected() && Clock::now() < deadline; turn()) sleep_until(deadline);
  // Without a clean disconnect, the broker publishes the will.
  if (is_delivered) uplink_.disconnect();
  on_lost();
}

void Bridge::send(Message message) {
  if (uplink_.is_connected()) outbox_.add({std::move(message)});
}

void Bridge::take(Readings readings) {
  site_.devices.at(readings.device->id).apply(readings);
  if (uplink_.is_connected()) outbox_.add({std::move(readings)});
}

void Bridge::take(const Availability& availability) {
  site_.devices.at(availability.device->id).online = availability.online;
  send(availability_message(topics_, *availability.device, availability.online));
}

void Bridge::take(Identity identity) {
  DeviceState& state = site_.devices.at(identity.device->id);
  state.identity = std::move(identity);
  send(info_message(topics_, state));
}

void Bridge::take(const Events& events) {
  const std::string topic = topics_.of(events.device->id, events.device->points[events.point].id);
  for (const Event& event : events.items) {
    Outbox::Entry entry{Message{topic, event_json(event, format_time(events.time)), Qos::AtLeastOnce}, true};
    if (&event == &events.items.back()) {
      entry.on_delivered = [this, fact = events.checkpoint] { store_.remember(fact.first, fact.second); };
    }
    outbox_.add(std::move(entry));
  }
}

void Bridge::take(const Result& result) {
  const Ticket& ticket = result.ticket;
  if (!result.error) {
    log::info("{}/{}: done{}{}", ticket.device, ticket.target, result.value_json.empty() ? "" : ": ",
              result.value_json);
  } else if (refusal_log_.allows()) {
    log::warn("{}/{}: {}: {}", ticket.device, ticket.target, name_of(*result.error), result.message);
  }
  if (const auto device = site_.devices.find(ticket.device); ticket.on_own_topic && device != site_.devices.end()) {
    const auto point = find_point(*device->second.device, ticket.target);
    if (point) send(state_message(topics_, device->second, *point));
  }
  Message message{topics_.of(ticket.device, ticket.target, "result"), result_json(result), Qos::AtLeastOnce};
  const std::size_t size = sizeof(Outbox::Entry) + message.topic.size() + message.payload.size();
  if (waiting_results_ > kMostResultBytes) {
    if (results_log_.allows()) log::warn("broker: it takes results more slowly than commands come; some are dropped");
    return;
  }
  waiting_results_ += size;
  outbox_.add({std::move(message), true, [this, size] { waiting_results_ -= size; }});
}

void Bridge::feed_outbox() {
  outbox_.pump(uplink_);
  while (uplink_.is_connected() && !stopping_ && outbox_.sent_mark() >= fed_mark_ && !snapshot_.is_done()) {
    for (Message& message : snapshot_.next()) send(std::move(message));
    fed_mark_ = outbox_.end_mark();
    outbox_.pump(uplink_);
  }
}

void Bridge::relieve_outbox() {
  if (slow_log_.allows()) log::warn("broker: it does not keep up with the measurements");
  outbox_.take_unsent();
  publish_state_again();
}

void Bridge::on_connected() {
  uplink_.subscribe(command_topics(topics_, site_));
  next_health_ = Instant();
  publish_state_again();
}

void Bridge::publish_state_again() {
  send(Message::retained(topics_.bridge("state"), "online", Qos::AtLeastOnce));
  snapshot_.restart();
  fed_mark_ = 0;
}

void Bridge::on_lost() { outbox_.take_after_loss(); }

void Bridge::on_message(const Inbound& message, Instant sent) {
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
