#pragma once

#include "core/bus/stream.hpp"
#include "core/framing/framer.hpp"
#include "core/system/throttle.hpp"

namespace f2m {

/// A channel on a serial port or a connection: it opens the stream, watches it, and closes it when it fails.
class StreamChannel : public Channel {
 public:
  explicit StreamChannel(Bus bus) : Channel(bus), bus_(std::move(bus)), framer_(make_framer(bus_.type)) {}

  bool open() override;
  bool is_open() const override { return stream_ != nullptr; }
  void idle(Instant until, const Bell& wake) override;

 protected:
  /// Both may throw BusError.
  virtual Reply converse(const Request& request) = 0;
  /// Reads what came while no request was open.
  virtual void take_strays() = 0;
  void send(const Request& request, ByteView frame);
  Bytes receive();

  Bus bus_;
  std::unique_ptr<Framer> framer_;
  std::unique_ptr<Stream> stream_;

 private:
  Reply carry(const Request& request) final;
  bool looks_half_open(const Request& request, Outcome outcome);
  void close(const BusError& error);

  bool has_sent_ = false;  // in this exchange
  unsigned silences_ = 0;
  Throttle reconnects_{10s};
};

/// For any bus but CAN.
std::unique_ptr<Channel> make_stream_channel(const Bus& bus);

}  // namespace f2m
