#include "daemon/sim/rtu_line.hpp"

#include "core/framing/checksum.hpp"

namespace f2m::sim {
namespace {

/// Part of a frame is given up after this long.
constexpr Duration kFragmentLife = 20ms;
/// A reply that the scheduler held up for this long may have crossed the master's next try.
constexpr Duration kStall = 20ms;

}  // namespace

RtuLine::RtuLine(Bus& bus, LineSettings settings, std::filesystem::path link)
    : bus_(bus), settings_(settings), link_(std::move(link)), port_(std::in_place, link_) {}

void RtuLine::unplug() {
  port_.reset();
  received_.clear();
  outgoing_.clear();
  quiet_since_.reset();
}

void RtuLine::replug() {
  if (!port_) port_.emplace(link_);
}

void RtuLine::advance() {
  if (!port_) return;
  const PseudoTerminal& port = *port_;
  const Bytes bytes = port.read();
  if (!bytes.empty()) receive(bytes, Clock::now());
  transmit(port);
}

void RtuLine::receive(ByteView bytes, Instant now) {
  if (!received_.empty() && now > received_until_ + kFragmentLife) {
    bus_.journal().count_garbled();
    received_.clear();
  }
  if (received_.empty()) arrival_ = {now, quiet_since_ ? std::optional(now - *quiet_since_) : std::nullopt};
  quiet_since_.reset();
  // A reply that the master did not wait for says nothing about the silence that it keeps.
  for (auto& [due, outgoing] : outgoing_) outgoing.ends_sound_reply = false;

  received_until_ = std::max(now, received_until_) + settings_.wire_time(bytes.size());
  if (echo_) outgoing_.emplace(received_until_, Outgoing{Bytes(bytes.begin(), bytes.end())});

  received_.insert(received_.end(), bytes.begin(), bytes.end());
  while (const auto size = complete_request_size(received_)) {
    const ByteView frame = ByteView(received_).first(*size);
    if (crc16(frame) != 0) {
      bus_.journal().count_garbled();
      received_.clear();
      return;
    }
    serve(frame);
    received_.erase(received_.begin(), received_.begin() + static_cast<std::ptrdiff_t>(*size));
    arrival_ = {now, std::nullopt};
  }
}

void RtuLine::serve(ByteView frame) {
  const auto reply = bus_.serve(frame[0], Request(frame.subspan(1, frame.size() - 3)), arrival_);
  if (!reply) return;
  const bool sound = !reply->fault && (outgoing_.empty() || outgoing_.rbegin()->first <= received_until_);
  auto bursts = rtu_bursts(*reply, settings_);
  for (Burst& burst : bursts) {
    outgoing_.emplace(received_until_ + reply->delay + burst.offset,
                      Outgoing{std::move(burst.bytes), sound && &burst == &bursts.back()});
  }
}

// A silence runs from before a reply's last write to after the next request's first read. Scheduling can only make it
// look longer than it was, so every violation counted is real.
void RtuLine::transmit(const PseudoTerminal& port) {
  for (Instant now = Clock::now(); next_deadline() <= now; now = Clock::now()) {
    const auto due = outgoing_.extract(outgoing_.begin());
    port.write(due.mapped().bytes);
    const bool on_time = Clock::now() < due.key() + kStall;
    quiet_since_ = due.mapped().ends_sound_reply && on_time ? std::optional(now) : std::nullopt;
  }
}

}  // namespace f2m::sim
