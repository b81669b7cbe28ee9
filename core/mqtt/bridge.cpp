#include "core/mqtt/bridge.hpp"

#include <sys/prctl.h>

#include "core/mqtt/command_router.hpp"
#include "core/mqtt/health_json.hpp"
#include "core/mqtt/payloads.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr std::size_t kMostQueuedReadings = 20'000;
/// Results wait for the broker in memory, up to this size.
constexpr std::size_t kMostResultBytes = std::size_t{2} << 20U;
constexpr Duration kSignOffTime = 500ms;

}  // namespace

Bridge::Bridge(ConfigPtr config, Store& store)
    : store_(store),
      config_(std::move(config)),
      topics_(config_->mqtt),
      reports_(bell_, kMostQueuedReadings),
      outbox_(topics_),
      discovery_(topics_, config_->mqtt.discovery_prefix),
      retirement_(topics_, discovery_, store),
      snapshot_(topics_, discovery_, site_),
      archive_(topics_, store, config_->backlog_capacity),
      uplink_(config_->mqtt, bell_, *this) {
  adopt_devices();
}

void Bridge::inspect(const std::function<void(const SiteState&)>& look) const {
  const std::lock_guard lock(site_mutex_);
  look(site_);
}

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
  pulse_.back_by(Clock::now() + kLongestSetUp);
  retirement_.take_inventory(site_);
  while (!stopping_) {
    const Instant wake = turn();
    if (!stopping_) sleep_until(wake);
  }
  sign_off();
}

void Bridge::sleep_until(Instant wake) {
  wake = std::min(wake, Clock::now() + 2s);
  pulse_.back_by(wake);
  pollfd watched{bell_.fd(), POLLIN, 0};
  wait_until({&watched, 1}, wake);
}

Instant Bridge::turn() {
  bell_.clear();
  uplink_.receive();
  for (auto& mail : reports_.take_all()) std::visit([this](auto& what) { take(std::move(what)); }, mail);
  if (outbox_.bytes() > outbox_limit_) relieve_outbox();
  const Instant now = Clock::now();
  if (now >= next_health_) publish_health(now);
  feed_outbox();
  const Instant link_due = uplink_.keep_alive();
  const Instant archive_due = archive_.tend(now);
  note_link();
  return std::min({link_due, archive_due, next_health_});
}

void Bridge::note_link() {
  const std::lock_guard lock(site_mutex_);
  site_.link.is_connected = uplink_.is_connected();
  site_.link.backlog = archive_.backlog().size();
  site_.link.backlog_dropped = archive_.backlog().dropped();
}

void Bridge::publish_health(Instant now) {
  store_.catch_up();
  std::string store_fault = store_.fault();
  note_link();
  {
    const std::lock_guard lock(site_mutex_);
    site_.link.store_fault = std::move(store_fault);
  }
  send(Message::retained(topics_.bridge("health"), health_json(site_, now - started_)));
  owed_is_news_ = false;
  last_health_ = now;
  next_health_ = now + config_->mqtt.health_interval;
}

void Bridge::sign_off() {
  const Instant deadline = Clock::now() + kSignOffTime;
  turn();
  for (auto& [id, state] : site_.devices) take(Availability{state.device, false});
  if (owed_is_news_) publish_health(Clock::now());
  bool is_delivered = false;
  outbox_.add({.content = Message::retained(topics_.bridge("state"), "offline", Qos::AtLeastOnce),
               .on_delivered = [&is_delivered] { is_delivered = true; }});
  for (turn(); !is_delivered && uplink_.is_connected() && Clock::now() < deadline; turn()) sleep_until(deadline);
  on_lost();
  archive_.flush();
  store_.catch_up();
  // Without a clean disconnect, the broker publishes the will.
  if (is_delivered) uplink_.disconnect();
}

void Bridge::send(Message message) {
  if (uplink_.is_connected()) outbox_.add({std::move(message)});
}

DeviceState* Bridge::state_of(const DevicePtr& device) {
  const auto found = site_.devices.find(device->id);
  return found != site_.devices.end() && found->second.device == device ? &found->second : nullptr;
}

void Bridge::take(Report report) {
  std::visit([this](auto& what) { take(std::move(what)); }, report);
}

void Bridge::take(Readings readings) {
  DeviceState* state = state_of(readings.device);
  if (state == nullptr) return;
  {
    const std::lock_guard lock(site_mutex_);
    state->apply(readings, ++site_.stamp);
  }
  uplink_.is_connected() ? outbox_.add({std::move(readings)}) : archive_.keep(std::move(readings));
}

void Bridge::take(const Availability& availability) {
  DeviceState* state = state_of(availability.device);
  if (state == nullptr) return;
  send(availability_message(topics_, *availability.device, availability.online));
  const std::lock_guard lock(site_mutex_);
  state->online = availability.online;
  state->online_stamp = ++site_.stamp;
}

void Bridge::take(Identity identity) {
  DeviceState* state = state_of(identity.device);
  if (state == nullptr) return;
  // Each entity's config carries the firmware.
  const bool is_news = !state->identity || state->identity->fields != identity.fields;
  if (is_news && !discovery_.prefix().empty()) snapshot_.request_entities(state->device->id);
  const std::lock_guard lock(site_mutex_);
  state->identity = std::move(identity);
  send(info_message(topics_, *state));
}

void Bridge::take(const Events& events) {
  if (state_of(events.device) != nullptr) archive_.pass_on(events, outbox_, uplink_.is_connected());
}

void Bridge::take(const LineHealth& health) {
  const std::lock_guard lock(site_mutex_);
  site_.apply(health);
}

void Bridge::take(Owed owed) {
  // A train of short pulses must not become a train of health messages.
  next_health_ = std::min(next_health_, last_health_ + 1s);
  owed_is_news_ = true;
  const std::lock_guard lock(site_mutex_);
  site_.owed = std::move(owed.outputs);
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
  uplink_.subscribe(subscriptions());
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
  Routed routed = route_command(message, sent + config_->command_timeout, topics_, site_);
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
