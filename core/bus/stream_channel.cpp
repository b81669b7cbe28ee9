#include "core/bus/stream_channel.hpp"

#include "core/bus/line_channel.hpp"
#include "core/bus/modbus_tcp_channel.hpp"
#include "core/bus/serial_port.hpp"
#include "core/bus/tcp_stream.hpp"

namespace f2m {

std::unique_ptr<Channel> make_stream_channel(const Bus& bus) {
  if (bus.type == BusType::Tcp) return std::make_unique<ModbusTcpChannel>(bus);
  return std::make_unique<LineChannel>(bus);
}

bool StreamChannel::open() {
  stream_.reset();
  silences_ = 0;
  // A name server that does not answer is slow, and no reason for a restart.
  if (is_network(bus_.type)) pulse_.back_by(Clock::now() + 2min);
  try {
    stream_ = is_network(bus_.type) ? open_tcp_stream(bus_, cut_bell()) : open_serial_port(bus_);
  } catch (const BusError& error) {
    close(error);
  }
  return is_open();
}

void StreamChannel::close(const BusError& error) {
  stream_.reset();
  fault_ = error.what();
}

void StreamChannel::send(const Request& request, ByteView frame) {
  has_sent_ = true;
  stream_->send(frame);
  if (trace_.is_on()) trace_.sent(request, request.pdu, to_hex(frame));
}

Bytes StreamChannel::receive() {
  Bytes bytes = stream_->receive();
  if (trace_.is_on()) trace_.heard(to_hex(bytes));
  return bytes;
}

void StreamChannel::idle(Instant until, const Bell& wake) {
  try {
    while (wait(stream_ ? stream_->fd() : -1, &wake, until) == Woken::Readable && Clock::now() < until) take_strays();
  } catch (const BusError& error) {
    close(error);
  }
}

Reply StreamChannel::carry(const Request& request) {
  if (!stream_) return Reply::held_back(Outcome::BusDown);
  has_sent_ = false;
  try {
    Reply reply = converse(request);
    if (is_network(bus_.type) && looks_half_open(request, reply.outcome)) open();
    return reply;
  } catch (const BusError& error) {
    close(error);
    return {.outcome = Outcome::BusDown, .was_held_back = !has_sent_};
  }
}

/// A peer that lost power, or a firewall that forgot us, leaves a connection that looks open and carries nothing.
bool StreamChannel::looks_half_open(const Request& request, Outcome outcome) {
  constexpr unsigned kTellingSilences = 3;
  if (outcome == Outcome::NotSent) return false;
  silences_ = outcome == Outcome::Silence ? silences_ + 1 : 0;
  // TCP would go on sending a request that is still unacknowledged, long after its command has failed.
  if (silences_ > 0 && !request.short_timeout && stream_->has_undelivered()) return true;
  return silences_ >= kTellingSilences && reconnects_.allows();
}

}  // namespace f2m
