#include "core/engine/session.hpp"

#include <thread>

#include "core/engine/action_runner.hpp"
#include "core/engine/health_counter.hpp"
#include "core/engine/identity.hpp"
#include "core/model/json.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

/// A device that comes and goes more often than this in ten minutes is no longer logged each time.
constexpr unsigned kLoggedLosses = 3;
constexpr unsigned kIdentityAttempts = 3;

class Busy {
 public:
  explicit Busy(bool& flag) : flag_(flag) { flag_ = true; }
  Busy(const Busy&) = delete;
  Busy& operator=(const Busy&) = delete;
  ~Busy() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

Session::Session(DevicePlan plan, const Line& line, const std::function<void(Scheduler::TaskId, Session&)>& on_task)
    : device_(plan.device),
      line_(line),
      reporter_(device_, line.sink,
                {.on_event_status =
                     [this](std::uint16_t status) {
                       events_.note_status(status);
                       // Quick polls of the status must not keep the log from being read.
                       chore_goes_next_ = events_.is_behind();
                       if (chore_goes_next_) line_.scheduler.hasten(chores_, Clock::now());
                     },
                 .on_restart = [this] { writer_.doubt_unread_outputs(); },
                 .on_order_change = [this] { reread(std::nullopt); }}),
      conversation_(*device_, line, [this](const Reply& reply) { note(reply); }),
      reads_(
          std::move(plan), line, reporter_, [this](const Reply& reply) { note(reply); },
          [this, on_task](Scheduler::TaskId task) { on_task(task, *this); }),
      writer_(*device_, line.memory, conversation_, reporter_, [this](const Span& span) { reread(span); }),
      events_(device_, line, conversation_),
      chores_(line.scheduler.add(kOnce, 0s)) {
  on_task(chores_, *this);
}

Instant Session::ready_at() const {
  return is_busy_ ? kNever : std::max(line_.channel.ready_at(device_->terms), reads_.resume_at());
}

void Session::reread(const std::optional<Span>& span) {
  if (is_polling_) reads_.hasten(span);
}

void Session::stop_polling() {
  reads_.stop();
  line_.scheduler.suspend(chores_);
  is_polling_ = false;
}

void Session::bus_opened() {
  // On a new connection it may be another device, or one that has restarted.
  reporter_.forget_order();
  // One that is still polled lost nothing but the connection, and keeps its schedule.
  if (is_dead_ || std::exchange(is_polling_, true)) return;
  conversation_.set_device_is_there(true);
  reads_.start(std::max(Clock::now(), line_.channel.ready_at(device_->terms)));
  // With nothing to read, nothing more can be known of it.
  if (reads_.is_empty()) go_online();
}

void Session::bus_lost() { go_offline(ReadError::BusDown); }

DeviceHealth Session::health() const {
  DeviceHealth health = health_;
  health.missed_periods = reads_.missed_periods();
  return health;
}

void Session::note(const Reply& reply) {
  count_exchange(health_, reply);
  if (reply.was_heard()) go_online();
}

void Session::go_online() {
  if (is_online()) return;
  if (recent_losses_ <= kLoggedLosses) log::info("{}: online", device_->id);
  online_ = true;
  is_dead_ = false;
  conversation_.set_device_is_there(true);
  line_.sink.report(Availability{device_, true});
  if (!std::exchange(is_polling_, true)) reads_.start(Clock::now());
  writer_.doubt_unread_outputs();
  if (!device_->identity) return;
  identity_attempts_left_ = kIdentityAttempts;
  line_.scheduler.wake(chores_, Clock::now());
}

void Session::go_offline(ReadError error) {
  stop_polling();
  is_dead_ = error != ReadError::BusDown;
  conversation_.set_device_is_there(false);
  reporter_.forget_order();
  events_.distrust();
  probes_.restart(Clock::now());
  if (losses_window_.allows()) recent_losses_ = 0;
  if (is_dead_ && ++recent_losses_ <= kLoggedLosses) {
    log::warn("{}: offline: {}{}", device_->id,
              error == ReadError::Timeout
                  ? fmt::format("no reply from address {}; check its power, address and wiring", device_->terms.address)
                  : "its replies are garbled; check baud rate, parity and termination",
              recent_losses_ == kLoggedLosses ? " (it keeps coming and going: not logging that for a while)" : "");
  }
  if (std::exchange(online_, false) != false) line_.sink.report(Availability{device_, false});
  reporter_.failed_all(error);
}

void Session::poll(Scheduler::TaskId task, const Bell* yield_to) {
  const Busy busy(is_busy_);
  if (std::exchange(chore_goes_next_, false) || task == chores_) return do_chore();
  if (const auto gone = reads_.poll(task, yield_to)) go_offline(*gone);
}

void Session::do_chore() {
  Duration rest{};
  try {
    if (identity_attempts_left_ > 0) {
      --identity_attempts_left_;
      Identity identity = read_identity(device_, conversation_);
      identity_attempts_left_ = 0;
      if (std::exchange(logged_mismatch_, identity.mismatch) != identity.mismatch && !identity.mismatch.empty()) {
        log::warn("{}: its identity does not match profile {}: {}; check its address and profile", device_->id,
                  device_->profile, identity.mismatch);
      }
      line_.sink.report(std::move(identity));
    } else if (events_.is_behind()) {
      events_.advance();
    }
  } catch (const CommandFailure& failure) {
    if (chore_log_.allows()) log::warn("{}: cannot read its identity or event log: {}", device_->id, failure.what());
    rest = 2s;
  }
  line_.scheduler.suspend(chores_);
  if (is_polling_ && (identity_attempts_left_ > 0 || events_.is_behind()))
    line_.scheduler.wake(chores_, Clock::now() + rest);
}

Instant Session::probe() {
  const Busy busy(is_busy_);
  const auto probe =
      probes_.begin(Clock::now(), device_->terms.timeout, health_.slowest_reply, line_.scheduler.demand());
  reads_.probe(probe.number, probe.timeout);
  return probe.line_allows;
}

std::string Session::perform(const Command& command) {
  if (const auto* work = std::get_if<SetPoint>(&command.work)) {
    const Value value = writer_.set(*work, command.deadline);
    return std::holds_alternative<std::monostate>(value) ? "" : to_json(value);
  }
  const auto& work = std::get<RunAction>(command.work);
  std::string value_json =
      run_action(device_->actions[work.action], work.steps, command.deadline, conversation_, events_);
  // An action that reads nothing is there to change something.
  if (value_json.empty()) reread(std::nullopt);
  return value_json;
}

void Session::run(Command command) {
  const Busy busy(is_busy_);
  try {
    std::string value_json = perform(command);
    line_.sink.report(Result{.ticket = std::move(command.ticket), .value_json = std::move(value_json)});
  } catch (const CommandFailure& failure) {
    line_.sink.report(Result::failed(std::move(command.ticket), failure));
  }
}

void Session::settle_reverts(const Config* next, Instant deadline) {
  const Busy busy(is_busy_);
  writer_.settle_reverts(next, [&] {
    const Instant ready = line_.channel.ready_at(device_->terms);
    if (!line_.channel.is_open() || std::max(Clock::now(), ready) > deadline) return false;
    // A channel that has been hurried would not wait this out.
    std::this_thread::sleep_until(ready);
    return true;
  });
}

void Session::revert_next() {
  const Busy busy(is_busy_);
  writer_.revert_next();
}

}  // namespace f2m
