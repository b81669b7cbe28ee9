#pragma once

#include <deque>
#include <list>
#include <thread>

#include "core/engine/bus_keeper.hpp"
#include "core/engine/session.hpp"
#include "core/system/mailbox.hpp"

namespace f2m {

/// The thread that owns one channel, and gives it to commands, probes and polls, in that order.
class Poller {
 public:
  Poller(std::shared_ptr<BusAccess> access, const std::vector<DevicePtr>& devices, ReportSink& sink, Memory& memory);
  Poller(const Poller&) = delete;
  Poller& operator=(const Poller&) = delete;
  ~Poller() { request_stop(nullptr); }

  /// From any thread. Throws CommandFailure if too many commands wait.
  void submit(Command command);
  /// From any thread. Waiting commands fail, and outputs that were switched for a time go back at once, unless the
  /// config that comes `next` takes them over. Only the first call counts.
  void request_stop(ConfigPtr next);
  /// From any thread. Takes this config's devices on its bus, and leaves those that it already has undisturbed.
  void reconfigure(ConfigPtr config) { configs_.force(std::move(config)); }
  bool is_alive(Instant now) const { return channel_->pulse().is_beating(now); }

 private:
  void run(const std::vector<DevicePtr>& devices);
  void serve_devices(const std::vector<DevicePtr>& devices);
  void wind_down();
  bool serve_until(Instant until);
  /// Does one piece of work, or waits for one, but not past `limit`.
  void step(Instant limit);

  // Each of these does one piece of work and gives true, or brings `wake` forward to when it will have some.
  bool mend_bus(Instant now, Instant& wake);
  bool run_revert(Instant now, Instant& wake);
  bool run_command(Instant now, Instant& wake);
  bool run_probe(Instant now, Instant& wake);
  bool run_poll(Instant now, Instant& wake, const Bell* yield_to);

  void report_health(Instant now);
  void collect_mail();
  Command take_command(std::deque<Command>::iterator position);
  void fail_command(std::deque<Command>::iterator position, const CommandFailure& failure);
  Session* session_of(const DevicePtr& device);

  std::shared_ptr<BusAccess> access_;
  const Bus& bus_;
  std::unique_ptr<Channel> channel_;
  BusKeeper keeper_;
  Scheduler scheduler_;
  Line line_;
  std::vector<Session*> owners_;  // by task
  std::list<Session> sessions_;

  Bell bell_;
  Mailbox<Command> mailbox_;
  Mailbox<ConfigPtr> configs_{bell_, 1};
  ConfigPtr pending_config_;  // taken on once no device is in the middle of something
  ConfigPtr successor_;       // written before `stopping_` is set
  std::atomic<std::size_t> unanswered_ = 0;
  std::atomic<bool> stopping_ = false;
  std::deque<Command> commands_;
  Instant polls_last_served_;

  Instant next_probe_;
  Instant health_reported_ = Clock::now();
  Duration busy_time_reported_{};

  std::jthread thread_;
};

}  // namespace f2m
