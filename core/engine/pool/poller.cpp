#include "core/engine/pool/poller.hpp"

#include <sys/prctl.h>

#include "core/engine/line/polled_line.hpp"

namespace f2m {
namespace {

constexpr std::size_t kMostWaitingCommands = 1000;
/// What a stop leaves to the exchange in progress. To cut one off can cost more time than to wait for it, since its
/// device is then left alone for two timeouts.
constexpr Duration kLastWait = 300ms;
constexpr Duration kLastWaitWithTimers = 1s;

}  // namespace

Poller::Poller(std::shared_ptr<BusAccess> access, ConfigPtr config, const std::vector<DevicePtr>& devices,
               Services& services)
    : access_(std::move(access)),
      services_(services),
      channel_(access_->make_channel(devices.at(0)->terms.address)),
      commands_(bell_, kMostWaitingCommands),
      thread_([this, config = std::move(config), devices]() mutable {
        run(std::move(config), devices);
        has_ended_ = true;
      }) {}

void Poller::submit(Command command) {
  if (waiting_ >= kMostWaitingCommands) {
    throw CommandFailure(CommandError::QueueFull, "too many commands are waiting for bus " + access_->bus().id);
  }
  ++waiting_;
  commands_.force(std::move(command));
}

void Poller::request_stop(ConfigPtr next) {
  if (stopping_) return;
  successor_ = std::move(next);
  channel_->cut_short(Clock::now() + (services_.ledger.has_running_timers() ? kLastWaitWithTimers : kLastWait));
  stopping_ = true;
  bell_.ring();
}

std::size_t Poller::deliver_mail(Driver& driver) {
  std::vector<Command> commands = commands_.take_all();
  // Second, so that the config of any command above is seen too.
  for (ConfigPtr& config : configs_.take_all()) {
    channel_->pulse().back_by(Clock::now() + kLongestSetUp);
    driver.reconfigure(std::move(config));
  }
  for (Command& command : commands) driver.submit(std::move(command));
  return commands.size();
}

void Poller::run(ConfigPtr config, const std::vector<DevicePtr>& devices) {
  prctl(PR_SET_NAME, ("bus " + access_->bus().id).c_str());
  // The default slack of 50 µs would lengthen every silence between frames.
  prctl(PR_SET_TIMERSLACK, 1000UL);
  channel_->give_way_to(bell_);
  channel_->pulse().back_by(Clock::now() + kLongestSetUp);
  PolledLine line(access_->bus(), std::move(config), devices, *channel_, access_->log(), services_);
  Driver& driver = line;
  std::size_t handed_over = 0;
  for (bool was_told_to_stop = false; !driver.has_stopped();) {
    bell_.clear();
    // First, so that all mail from before the stop is seen too.
    const bool must_stop = stopping_;
    handed_over += deliver_mail(driver);
    if (must_stop && !std::exchange(was_told_to_stop, true)) {
      channel_->resume();
      driver.stop(successor_);
    }
    const Instant wake = driver.step();
    if (handed_over > 0) {
      const std::size_t still_waiting = driver.waiting_commands();
      waiting_ -= std::exchange(handed_over, still_waiting) - still_waiting;
    }
    if (wake > Clock::now() && !driver.has_stopped()) channel_->idle(wake, bell_);
  }
}

}  // namespace f2m
