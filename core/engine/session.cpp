#include "core/engine/session.hpp"

#include "core/engine/health_counter.hpp"
#include "core/model/json.hpp"
#include "core/system/log.hpp"

namespace f2m {
namespace {

/// A device that comes and goes more often than this in ten minutes is no longer logged each time.
constexpr unsigned kLoggedLosses = 3;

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

Session::Session(DevicePlan plan, const Line& line, std::function<void(Scheduler::TaskId, Session&)> on_task)
    : device_(plan.device),
      line_(line),
      reporter_(device_, line.sink),
      conversation_(*device_, line, [this](const Reply& reply) { note(reply); }),
      reads_(
          std::move(plan), line, reporter_, [this](const Reply& reply) { note(reply); },
          [this, on_task = std::move(on_task)](Scheduler::TaskId task) { on_task(task, *this); }),
      writer_(*device_, conversation_, reporter_, [this](const Span& span) {
        if (is_polling_) reads_.hasten(span);
      }) {}

void Session::bus_opened() {
  // One that is still polled lost nothing but the connection, and keeps its schedule.
  if (is_dead_ || std::exchange(is_polling_, true)) return;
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
  conversation_.set_patient(true);
  line_.sink.report(Availability{device_, true});
  if (!std::exchange(is_polling_, true)) reads_.start(Clock::now());
}

void Session::go_offline(ReadError error) {
  reads_.stop();
  is_polling_ = false;
  is_dead_ = error != ReadError::BusDown;
  conversation_.set_patient(!is_dead_);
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
  if (const auto gone = reads_.poll(task, yield_to)) go_offline(*gone);
}

Instant Session::probe() {
  const Busy busy(is_busy_);
  const auto probe =
      probes_.begin(Clock::now(), device_->terms.timeout, health_.slowest_reply, line_.scheduler.demand());
  reads_.probe(probe.number, probe.timeout);
  return probe.line_allows;
}

void Session::run(Command command) {
  const Busy busy(is_busy_);
  try {
    const Value value = writer_.set(command.work, command.deadline);
    line_.sink.report(Result{.ticket = std::move(command.ticket), .value_json = to_json(value)});
  } catch (const CommandFailure& failure) {
    line_.sink.report(Result::failed(std::move(command.ticket), failure));
  }
}

void Session::revert_next() {
  const Busy busy(is_busy_);
  writer_.revert_next();
}

}  // namespace f2m
