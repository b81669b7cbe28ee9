#pragma once

#include "core/engine/event_reader.hpp"
#include "core/engine/read_cycle.hpp"
#include "core/engine/writer.hpp"
#include "core/plan/probe_schedule.hpp"

namespace f2m {

/// One device while the daemon runs: whether it is there, and the parts that read and write it.
class Session {
 public:
  /// `on_task` learns of each task that the session gives the scheduler.
  Session(DevicePlan plan, const Line& line, const std::function<void(Scheduler::TaskId, Session&)>& on_task);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { stop_polling(); }

  const DevicePtr& device() const { return device_; }
  bool is_online() const { return online_ == true; }
  /// It was silent, and only probes are sent to it.
  bool is_dead() const { return is_dead_; }
  /// Never, while it is in the middle of something: no other request may come between.
  Instant ready_at() const;

  DeviceHealth health() const;

  void bus_opened();
  void bus_lost();

  void poll(Scheduler::TaskId task, const Bell* yield_to);
  void run(Command command);

  ProbeSchedule& probes() { return probes_; }
  /// Gives the time until which the line's other probes must wait.
  Instant probe();

  Instant next_revert() const { return writer_.next_revert(); }
  void revert_next();
  /// Switches back at once what `next` will not, starting none after `deadline`. With no `next`, that is all.
  void settle_reverts(const Config* next, Instant deadline);

 private:
  void note(const Reply& reply);
  void go_online();
  void go_offline(ReadError error);
  void stop_polling();
  void reread(const std::optional<Span>& span);
  /// What is not a plain read: the identity, and the event log.
  void do_chore();
  std::string perform(const Command& command);

  DevicePtr device_;
  const Line& line_;
  Reporter reporter_;
  Conversation conversation_;
  ReadCycle reads_;
  Writer writer_;
  EventReader events_;
  Scheduler::TaskId chores_;
  bool chore_goes_next_ = false;
  unsigned identity_attempts_left_ = 0;
  std::string logged_mismatch_;
  Throttle chore_log_{10min};
  ProbeSchedule probes_;

  std::optional<bool> online_;
  bool is_dead_ = false;
  bool is_polling_ = false;
  bool is_busy_ = false;
  DeviceHealth health_;
  unsigned recent_losses_ = 0;
  Throttle losses_window_{10min};
};

}  // namespace f2m
