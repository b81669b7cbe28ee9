#include "core/engine/poller.hpp"

#include <sys/prctl.h>

#include <algorithm>

namespace f2m {
namespace {

constexpr std::size_t kMostWaitingCommands = 1000;
/// Even an endless flood of commands lets one poll through this often.
constexpr Duration kLongestPollDrought = 2s;
constexpr Duration kWindDownTime = 1s;
constexpr Duration kHealthInterval = 2s;

}  // namespace

Poller::Poller(std::shared_ptr<BusAccess> access, const std::vector<DevicePtr>& devices, ReportSink& sink,
               Memory& memory)
    : access_(std::move(access)),
      bus_(access_->bus()),
      channel_(access_->make_channel(devices.at(0)->terms.address)),
      keeper_(*access_, *channel_),
      line_{*channel_, scheduler_, sink, memory, [this](Instant until) { return serve_until(until); }},
      mailbox_(bell_, kMostWaitingCommands),
      thread_([this, devices] { run(devices); }) {}

void Poller::submit(Command command) {
  if (unanswered_ >= kMostWaitingCommands) {
    throw CommandFailure(CommandError::QueueFull, "too many commands are waiting for bus " + bus_.id);
  }
  ++unanswered_;
  mailbox_.force(std::move(command));
}

void Poller::request_stop(ConfigPtr next) {
  if (stopping_) return;
  successor_ = std::move(next);
  stopping_ = true;
  channel_->hurry();
  bell_.ring();
}

void Poller::run(const std::vector<DevicePtr>& devices) {
  prctl(PR_SET_NAME, ("bus " + bus_.id).c_str());
  // The default slack of 50 µs would lengthen every silence between frames.
  prctl(PR_SET_TIMERSLACK, 1000UL);
  serve_devices(devices);
  while (!stopping_) {
    step(kNever);
    if (const ConfigPtr config = std::exchange(pending_config_, nullptr)) {
      const std::vector<DevicePtr> wanted = config->devices_on(bus_);
      for (Session& session : sessions_) session.settle_reverts(config.get(), Clock::now() + kWindDownTime);
      sessions_.remove_if(
          [&](const Session& old) { return std::find(wanted.begin(), wanted.end(), old.device()) == wanted.end(); });
      serve_devices(wanted);
    }
  }
  wind_down();
}

void Poller::serve_devices(const std::vector<DevicePtr>& devices) {
  channel_->pulse().back_by(Clock::now() + kLongestSetUp);
  for (DevicePlan& plan : plan_line(bus_, devices)) {
    if (session_of(plan.device) != nullptr) continue;
    Session& session = sessions_.emplace_back(std::move(plan), line_, [this](Scheduler::TaskId task, Session& owner) {
      owners_.resize(std::max(owners_.size(), task + 1));
      owners_[task] = &owner;
    });
    if (channel_->is_open()) session.bus_opened();
    if (keeper_.is_lost()) session.bus_lost();
  }
}

void Poller::wind_down() {
  collect_mail();
  const CommandFailure failure(CommandError::Expired,
                               successor_ ? "its bus is being set up anew" : "the daemon is stopping");
  while (!commands_.empty()) fail_command(commands_.begin(), failure);
  const Instant deadline = Clock::now() + kWindDownTime;
  // A device that would keep us waiting must not use up the others' time.
  sessions_.sort([](const Session& a, const Session& b) {
    return std::pair(!a.is_online(), a.ready_at()) < std::pair(!b.is_online(), b.ready_at());
  });
  for (Session& session : sessions_) session.settle_reverts(successor_.get(), deadline);
}

bool Poller::serve_until(Instant until) {
  while (!stopping_ && Clock::now() < until) step(until);
  return !stopping_;
}

void Poller::collect_mail() {
  bell_.clear();
  for (Command& command : mailbox_.take_all()) commands_.push_back(std::move(command));
  // Second, so that the config of any command above is seen too.
  for (ConfigPtr& config : configs_.take_all()) pending_config_ = std::move(config);
}

void Poller::step(Instant limit) {
  collect_mail();
  if (stopping_ || (pending_config_ && limit == kNever)) return;
  const Instant now = Clock::now();
  if (now >= health_reported_ + kHealthInterval) report_health(now);
  Instant wake = std::min(limit, health_reported_ + kHealthInterval);
  if (mend_bus(now, wake)) return;
  const bool is_open = channel_->is_open();
  if (is_open && run_revert(now, wake)) return;
  if (commands_.empty()) polls_last_served_ = now;
  if (is_open && now - polls_last_served_ > kLongestPollDrought && commands_.size() > 1) {
    polls_last_served_ = now;
    if (run_poll(now, wake, nullptr)) return;
  }
  if (run_command(now, wake) || (is_open && (run_probe(now, wake) || run_poll(now, wake, &bell_)))) return;
  channel_->idle(wake, bell_);
}

bool Poller::mend_bus(Instant now, Instant& wake) {
  const BusKeeper::Change change = keeper_.tend(now, wake);
  for (Session& session : sessions_) {
    if (change == BusKeeper::Change::Opened) session.bus_opened();
    if (change == BusKeeper::Change::Lost) session.bus_lost();
  }
  if (change == BusKeeper::Change::None) return false;
  report_health(Clock::now());
  return true;
}

void Poller::report_health(Instant now) {
  const Duration busy = channel_->busy_time() - std::exchange(busy_time_reported_, channel_->busy_time());
  const Duration passed = now - std::exchange(health_reported_, now);
  LineHealth health{.bus = bus_.id,
                    .is_open = channel_->is_open(),
                    .fault = channel_->is_open() ? "" : channel_->fault(),
                    .load = std::min(1.0, to_seconds(busy) / to_seconds(passed + 1ns))};
  for (const Session& session : sessions_) health.devices.emplace_back(session.device()->id, session.health());
  line_.sink.report(std::move(health));
}

bool Poller::run_revert(Instant now, Instant& wake) {
  for (Session& session : sessions_) {
    if (session.is_dead() || session.next_revert() == kNever) continue;
    const Instant due = std::max(session.next_revert(), session.ready_at());
    if (due <= now) {
      session.revert_next();
      return true;
    }
    wake = std::min(wake, due);
  }
  return false;
}

Session* Poller::session_of(const DevicePtr& device) {
  const auto found = std::find_if(sessions_.begin(), sessions_.end(),
                                  [&](const Session& session) { return session.device() == device; });
  return found == sessions_.end() ? nullptr : &*found;
}

Command Poller::take_command(std::deque<Command>::iterator position) {
  Command command = std::move(*position);
  commands_.erase(position);
  --unanswered_;
  return command;
}

void Poller::fail_command(std::deque<Command>::iterator position, const CommandFailure& failure) {
  line_.sink.report(Result::failed(take_command(position).ticket, failure));
}

/// A device's first waiting command is the first that is met here, so its commands keep their order.
bool Poller::run_command(Instant now, Instant& wake) {
  for (auto waiting = commands_.begin(); waiting != commands_.end(); ++waiting) {
    Session* session = session_of(waiting->device);
    if (session == nullptr && pending_config_) continue;
    if (session == nullptr) {
      fail_command(waiting, {CommandError::Expired, "the device's config changed before it could be sent"});
    } else if (!channel_->is_open()) {
      fail_command(waiting, {CommandError::BusDown, channel_->fault()});
    } else if (now >= waiting->deadline) {
      fail_command(waiting, {CommandError::Expired, "it could not be sent in time, and will not be sent later"});
    } else if (session->ready_at() <= now) {
      session->run(take_command(waiting));
    } else {
      wake = std::min({wake, session->ready_at(), waiting->deadline});
      continue;
    }
    return true;
  }
  return false;
}

bool Poller::run_probe(Instant now, Instant& wake) {
  const bool is_shared = std::any_of(sessions_.begin(), sessions_.end(), std::mem_fn(&Session::is_online));
  Session* next = nullptr;
  for (Session& session : sessions_) {
    if (!session.is_dead()) continue;
    const Instant due = std::max(session.probes().due(next_probe_, is_shared), session.ready_at());
    if (due > now) {
      wake = std::min(wake, due);
    } else if (next == nullptr || session.probes().last() < next->probes().last()) {
      next = &session;
    }
  }
  if (next == nullptr) return false;
  next_probe_ = next->probe();
  // Devices tend to come back together, when a cable is mended or a cabinet gets its power back.
  if (next->is_online()) {
    for (Session& session : sessions_) session.probes().rush();
  }
  return true;
}

bool Poller::run_poll(Instant now, Instant& wake, const Bell* yield_to) {
  const auto pick = scheduler_.pick(now, [this](Scheduler::TaskId task) { return owners_[task]->ready_at(); });
  wake = std::min(wake, pick.wake);
  if (pick.task) owners_[*pick.task]->poll(*pick.task, yield_to);
  return pick.task.has_value();
}

}  // namespace f2m
