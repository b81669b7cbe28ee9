#include "daemon/sim/traffic.hpp"

#include "daemon/sim/bursts.hpp"

namespace f2m::sim {
namespace {

/// Part of an RTU frame is given up after this long.
constexpr Duration kFragmentLife = 20ms;
/// A reply that the scheduler held up for this long may have crossed the master's next try.
constexpr Duration kStall = 20ms;

}  // namespace

void Traffic::receive(ByteView bytes, std::optional<unsigned> baud, bool echo) {
  const Instant now = Clock::now();
  if (settings_.framing == Framing::Rtu && !received_.empty() && now > received_until_ + kFragmentLife) {
    bus_->journal().count_garbled();
    received_.clear();
  }
  if (received_.empty()) {
    arrival_ = {now, baud && quiet_since_ ? std::optional(now - *quiet_since_) : std::nullopt, baud};
  }
  quiet_since_.reset();
  // A reply that the master did not wait for says nothing about the silence that it keeps.
  for (auto& [due, outgoing] : outgoing_) outgoing.ends_sound_reply = false;

  if (baud && *baud != 0) settings_.baud = *baud;
  received_until_ = std::max(now, received_until_) + settings_.wire_time(bytes.size());
  if (echo) outgoing_.emplace(received_until_, Outgoing{Bytes(bytes.begin(), bytes.end())});

  received_.insert(received_.end(), bytes.begin(), bytes.end());
  while (const auto frame = take_request(settings_.framing, received_)) {
    serve(*frame);
    arrival_ = {now, std::nullopt, baud};
  }
}

void Traffic::serve(const Frame& frame) {
  if (!frame.sound) bus_->journal().count_garbled();
  if (frame.body.empty()) return;
  const Request request(ByteView(frame.body).subspan(1));
  auto reply = frame.sound ? bus_->serve(frame.body[0], request, arrival_)
                           : bus_->serve_garbled(frame.body[0], request, arrival_);
  newest_transaction_ = frame.transaction;
  if (const TcpHabits& habits = bus_->tcp_habits; settings_.framing == Framing::Tcp && habits.gateway_timeout > 0s) {
    const Duration queued = std::max<Duration>(gateway_free_ - received_until_, 0s);
    const Duration taken = reply ? reply->delay : habits.gateway_timeout;
    gateway_free_ = received_until_ + queued + taken;
    if (!reply && habits.gateway_code != 0)
      reply = Reply{frame.body[0], refuse(request, Refusal{habits.gateway_code}), {}, {}, settings_};
    if (reply) reply->delay = queued + taken;
  }
  if (!reply) return;
  const bool sound = !reply->fault && (outgoing_.empty() || outgoing_.rbegin()->first <= received_until_);
  auto bursts = bursts_of(frame_reply(*reply, frame.transaction), *reply);
  for (Burst& burst : bursts) {
    outgoing_.emplace(received_until_ + reply->delay + burst.offset,
                      Outgoing{std::move(burst.bytes), sound && &burst == &bursts.back()});
  }
}

// A silence runs from before a reply's last write to after the next request's first read. Scheduling can only make it
// look longer than it was, so every violation counted is real.
void Traffic::transmit(const std::function<void(ByteView)>& write) {
  for (Instant now = Clock::now(); next_deadline() <= now; now = Clock::now()) {
    const auto due = outgoing_.extract(outgoing_.begin());
    if (Bytes& bytes = due.mapped().bytes; bus_->tcp_habits.uses_newest_id && bytes.size() > 2) {
      bytes[0] = static_cast<std::uint8_t>(newest_transaction_ >> 8U);
      bytes[1] = static_cast<std::uint8_t>(newest_transaction_);
    }
    write(due.mapped().bytes);
    const bool on_time = Clock::now() < due.key() + kStall;
    quiet_since_ = due.mapped().ends_sound_reply && on_time ? std::optional(now) : std::nullopt;
  }
}

}  // namespace f2m::sim
