#include "core/engine/writing/timed_outputs.hpp"

#include <algorithm>

#include "core/system/log.hpp"

namespace f2m {
namespace {

/// The pause after a failure is a quarter of the time for which it has been failing, within these bounds.
constexpr Duration kShortestPause = 100ms;
constexpr Duration kLongestPause = 1min;
/// For how long, and how often, a device that is being let go may fail before the rest is left to the next start.
constexpr Duration kLeavingPatience = 4s;
constexpr unsigned kLeavingAttempts = 3;

}  // namespace

TimedOutputs::TimedOutputs(const DevicePtr& device, std::string endpoint, const Line& line, const Presence& presence,
                           Outputs& outputs, Ledger& ledger)
    : device_(*device),
      line_(line),
      presence_(presence),
      outputs_(outputs),
      account_(ledger, std::move(endpoint), device) {
  for (Debt& debt : account_.debts()) {
    const PointIndex point = *debt.payer(device_);
    outputs_.expect_change(device_.points[point], debt.home);
    timers_.push_back({.debt = std::move(debt), .point = point, .looks_first = true});
  }
}

void TimedOutputs::save() {
  std::vector<Debt> debts;
  for (const Timer& timer : timers_) debts.push_back(timer.debt);
  account_.save(debts);
}

std::vector<Bits> TimedOutputs::homes() const {
  std::vector<Bits> homes;
  for (const Timer& timer : timers_) homes.push_back(timer.debt.home);
  return homes;
}

void TimedOutputs::cut(const Bits& bits, bool keeps_agreeing) {
  for (Timer& timer : timers_) {
    Bits& home = timer.debt.home;
    if (!home.overlaps(bits) || (keeps_agreeing && home.agrees_with(bits))) continue;
    // A code, or a word whose other bits are unknown, cannot be written in part.
    const bool is_divisible = !timer.debt.code && device_.points[timer.point].role != Role::WriteOnly;
    home.remove(is_divisible ? bits : Bits(home));
  }
  std::erase_if(timers_, [](const Timer& timer) { return timer.debt.home.is_empty(); });
}

std::vector<TimedOutputs::Timer> TimedOutputs::replace(PointIndex point, const Bits& bits,
                                                       const std::optional<Bits>& home, Instant due) {
  std::vector<Timer> before = timers_;
  cut(bits, !home);
  if (home) {
    timers_.push_back({.debt = Debt::of(account_.endpoint(), device_, device_.points[point], *home, due),
                       .point = point,
                       .looks_first = true});
  }
  if (!before.empty() || home) save();
  return before;
}

void TimedOutputs::restore(std::vector<Timer> timers) {
  if (timers.empty() && timers_.empty()) return;
  timers_ = std::move(timers);
  save();
}

void TimedOutputs::start(const Bits& bits, Instant due) {
  for (Timer& timer : timers_) {
    if (!timer.debt.home.overlaps(bits)) continue;
    timer.debt.due = due;
    timer.looks_first = false;
  }
  save();
}

bool TimedOutputs::is_running(const Bits& bits) const {
  return std::any_of(timers_.begin(), timers_.end(),
                     [&](const Timer& timer) { return timer.debt.home.overlaps(bits) && !timer.has_begun; });
}

void TimedOutputs::release(const Bits& bits) {
  if (timers_.empty()) return;
  cut(bits, false);
  save();
}

void TimedOutputs::suspect(const Bits& bits) {
  for (Timer& timer : timers_) {
    Bits others = timer.debt.home;
    others.remove(bits);
    if (others.is_empty() && is_read_back(device_.points[timer.point])) timer.may_be_early = timer.looks_first = true;
  }
}

TimedOutputs::Need TimedOutputs::need(Instant now) const {
  Need best;
  for (std::size_t index = 0; index < timers_.size(); ++index) {
    const Timer& timer = timers_[index];
    const Instant due = timer.is_left_behind || timer.has_begun ? Instant() : timer.debt.due;
    // A device that is being let go is not kept for what its successor will do.
    if (is_leaving_ && !timer.is_left_behind && timer.has_begun) continue;
    Need need{Need::Kind::FirstWrite, due, index};
    if (timer.written) {
      need = {timer.failing_since ? Need::Kind::Retry : Need::Kind::Confirmation, timer.next_try, index};
    } else if (timer.has_begun || (timer.may_be_early && now < due && timer.next_try < due && presence_.is_online())) {
      need = {Need::Kind::Retry, timer.next_try, index};
    }
    if (std::tuple(std::max(need.at, now), need.kind, need.at) < std::tuple(std::max(best.at, now), best.kind, best.at))
      best = need;
  }
  return best;
}

/// False also if the read fails while the device answers others: the write may work all the same.
Task<bool> TimedOutputs::is_home(Conversation& conversation, std::size_t index) {
  const Timer& timer = timers_[index];
  try {
    const bool shows =
        co_await outputs_.shows(conversation, device_.points[timer.point], timer.debt.home, {.repeatable = false});
    co_return shows;
  } catch (const CommandFailure&) {
    if (timer.written || !timer.has_begun || !presence_.is_online()) throw;
  }
  co_return false;
}

// It never steps aside, so no command can change the timers under it.
Task<> TimedOutputs::attempt(Conversation& conversation, std::size_t index) {
  Timer& timer = timers_[index];
  const Point& point = device_.points[timer.point];
  const bool is_first = !timer.has_begun;
  timer.has_begun |= timer.is_left_behind || line_.now() >= timer.debt.due;
  try {
    if (is_read_back(point) && (timer.written || timer.looks_first)) {
      const bool home = co_await is_home(conversation, index);
      if (home) co_return settle(index);
      const bool is_on_its_way = outputs_.may_still_change(timer.debt.home);
      timer.next_try = line_.now() + kConfirmInterval;
      if (!timer.has_begun) timer.may_be_early = is_on_its_way;
      if (!timer.has_begun || (timer.written && is_on_its_way)) co_return;
      if (timer.written) co_return put_off(timer, "it was written, but the device does not show it");
    }
    const Outputs::Ground ground =
        co_await outputs_.survey(conversation, point, timer.debt.home, false, {.repeatable = false});
    co_await conversation.turn(kNever, ground.was_read);
    const Reply reply = outputs_.write(conversation, point, ground, timer.debt.home);
    // Some devices garble every reply to a write. The read that follows settles it.
    const bool is_garbled = reply.outcome == Outcome::Garbled && reply.was_sent() && is_read_back(point);
    if (reply.outcome != Outcome::Answered && !is_garbled) {
      const CommandFailure failure = conversation.failure(reply);
      if (may_have_landed(device_, reply)) outputs_.doubt(point, failure.cause());
      co_return put_off(timer, failure.what());
    }
    if (!is_read_back(point)) {
      if (point.is_read()) outputs_.reread(point);
      co_return settle(index);
    }
    timer.written = true;
    timer.next_try = line_.now();
    if (is_first) note_progress();
  } catch (const CommandFailure& failure) {
    if (timer.written) outputs_.doubt(point, failure.cause());
    put_off(timer, failure.what());
  }
}

void TimedOutputs::note_progress() {
  last_progress_ = line_.now();
  failures_since_ = 0;
}

void TimedOutputs::settle(std::size_t index) {
  const Timer& timer = timers_[index];
  if (timer.has_begun) log::info("{}/{}: switched back after its time", device_.id, timer.debt.point);
  timers_.erase(timers_.begin() + static_cast<std::ptrdiff_t>(index));
  save();
  note_progress();
}

void TimedOutputs::put_off(Timer& timer, std::string_view why) {
  const Instant now = line_.now();
  if (timer.has_begun && log_.allows(now))
    log::warn("{}/{}: cannot switch it back yet: {}", device_.id, timer.debt.point, why);
  timer.failing_since = timer.failing_since.value_or(now);
  timer.next_try = now + std::clamp((now - *timer.failing_since) / 4, kShortestPause, kLongestPause);
  timer.written = false;
  timer.looks_first = true;
  ++failures_since_;
}

void TimedOutputs::retry_now() {
  for (Timer& timer : timers_) {
    timer.next_try = Instant();
    timer.failing_since.reset();
  }
}

void TimedOutputs::leave(const Config* next) {
  is_leaving_ = true;
  note_progress();
  for (Timer& timer : timers_) {
    const auto takes_over = [&](const DevicePtr& heir) {
      return timer.debt.is_owed_to(endpoint_in(*next, *heir), *heir) && timer.debt.payer(*heir);
    };
    if (timer.is_left_behind ||
        (next != nullptr && std::any_of(next->devices.begin(), next->devices.end(), takes_over)))
      continue;
    // Every way back is written before any is read, since time may run out.
    if (!timer.written) timer = {.debt = std::move(timer.debt), .point = timer.point};
    timer.is_left_behind = true;
  }
}

bool TimedOutputs::has_left_behind() const {
  return std::any_of(timers_.begin(), timers_.end(), std::mem_fn(&Timer::is_left_behind));
}

Instant TimedOutputs::patience_ends(bool bus_is_lost) const {
  return failures_since_ >= kLeavingAttempts || bus_is_lost ? last_progress_ + kLeavingPatience : kNever;
}

void TimedOutputs::log_left_behind() const {
  for (const Timer& timer : timers_) {
    if (!timer.is_left_behind) continue;
    log::error("{}/{}: it could not be switched back to {} at address {} of {}: it stays as it is, and is still owed",
               device_.id, timer.debt.point, to_text(timer.debt.value), timer.debt.address, timer.debt.endpoint);
  }
}

}  // namespace f2m
