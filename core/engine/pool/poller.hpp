#pragma once

#include <thread>

#include "core/engine/driver.hpp"
#include "core/engine/pool/bus_access.hpp"
#include "core/engine/services.hpp"
#include "core/system/mailbox.hpp"

namespace f2m {

/// The thread that runs one driver on one channel. It passes on what other threads send, and does the waiting.
class Poller {
 public:
  Poller(std::shared_ptr<BusAccess> access, ConfigPtr config, const std::vector<DevicePtr>& devices,
         Services& services);
  Poller(const Poller&) = delete;
  Poller& operator=(const Poller&) = delete;
  ~Poller() { request_stop(nullptr); }

  // These come from other threads, and mean what they do for a Driver.

  /// Throws CommandFailure if too many commands wait.
  void submit(Command command);
  void reconfigure(ConfigPtr config) { configs_.force(std::move(config)); }
  /// Only the first call counts.
  void request_stop(ConfigPtr next);
  bool has_ended() const { return has_ended_; }
  bool is_alive(Instant now) const { return channel_->pulse().is_beating(now); }

 private:
  void run(ConfigPtr config, const std::vector<DevicePtr>& devices);
  /// Gives the number of commands.
  std::size_t deliver_mail(Driver& driver);

  std::shared_ptr<BusAccess> access_;
  Services& services_;
  std::unique_ptr<Channel> channel_;

  Bell bell_;
  Mailbox<Command> commands_;
  Mailbox<ConfigPtr> configs_{bell_, 1};
  ConfigPtr successor_;  // written before `stopping_` is set
  std::atomic<std::size_t> waiting_ = 0;
  std::atomic<bool> stopping_ = false, has_ended_ = false;

  std::jthread thread_;
};

}  // namespace f2m
