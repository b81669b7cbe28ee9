#pragma once

#include <atomic>
#include <thread>

#include "core/mqtt/archive.hpp"
#include "core/mqtt/retirement.hpp"
#include "core/mqtt/snapshot.hpp"

namespace f2m {

/// The thread between the pollers and the broker. It never waits for the broker, so neither do they.
class Bridge final : public ReportSink, private Uplink::Listener {
 public:
  Bridge(const Config& config, Store& store);
  Bridge(const Bridge&) = delete;
  Bridge& operator=(const Bridge&) = delete;
  ~Bridge() override { stop(); }

  void start(CommandSink& commands);
  /// Publishes what is left, and `offline`. Stop the pollers first.
  void stop();

  void report(Report report) override;

 private:
  void run();
  void sign_off();
  /// One round of work. Gives the time at which there is more.
  Instant turn();
  void sleep_until(Instant wake) const;

  void take(Readings readings);
  void take(const Availability& availability);
  void take(Identity identity);
  void take(const Events& events) { archive_.pass_on(events, outbox_, uplink_.is_connected()); }
  void take(const Result& result);
  void take(const LineHealth& health) { site_.apply(health); }
  void send(Message message);
  void feed_outbox();
  void relieve_outbox();
  void publish_health(Instant now);

  void on_connected() override;
  void on_lost() override;
  void on_confirmed(std::uint64_t mark) override { outbox_.confirm(mark); }
  void on_message(const Inbound& message, Instant sent) override;

  Store& store_;
  Duration command_timeout_;
  Duration health_interval_;
  Instant started_ = Clock::now();
  Instant next_health_;
  Topics topics_;
  SiteState site_;
  std::size_t outbox_limit_;
  CommandSink* commands_ = nullptr;
  Bell bell_;
  Mailbox<Report> reports_;
  Outbox outbox_;
  Discovery discovery_;
  Retirement retirement_;
  Snapshot snapshot_;
  Archive archive_;
  std::uint64_t fed_mark_ = 0;  // the outbox gets more of the snapshot or backlog once it has sent this far
  std::size_t waiting_results_ = 0;
  Throttle slow_log_{10min}, flood_log_, done_log_{1min, 100}, refusal_log_{1min, 20};
  Uplink uplink_;
  std::atomic<bool> stopping_ = false;
  std::jthread thread_;
};

}  // namespace f2m
