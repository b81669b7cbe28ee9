#pragma once

#include <map>

#include "core/bus/stream.hpp"
#include "core/framing/echo_filter.hpp"
#include "core/framing/framer.hpp"
#include "core/framing/repeat_guard.hpp"
#include "core/system/throttle.hpp"

namespace f2m {

/// Modbus on a stream of bytes. It keeps the line's silences, and keeps stray replies from passing for answers.
class StreamChannel final : public Channel {
 public:
  explicit StreamChannel(Bus bus);

  bool open() override;
  bool is_open() const override { return stream_ != nullptr; }
  Instant ready_at(const Terms& terms) const override;
  void idle(Instant until, const Bell& wake) override;

 private:
  struct Peer {
    Instant ready;
    Duration slowest{};
    RepeatGuard guard;
  };

  Reply carry(const Request& request) override;
  /// Nothing once the request may go out.
  std::optional<Outcome> await_silence(const Request& request);
  Reply transact(const Request& request);
  std::optional<Bytes> await_reply(const Request& request, Instant deadline, Duration extension);
  bool is_copy(const Request& request, const Bytes& reply, Duration reply_time);
  void take_strays();
  void close(const BusError& error);

  Bus bus_;
  std::unique_ptr<Framer> framer_;
  std::unique_ptr<Stream> stream_;
  EchoFilter echo_;
  std::map<std::uint8_t, Peer> peers_;
  std::optional<Instant> first_opened_;
  Instant last_activity_;
  Duration last_silence_{};  // what the last exchange asks for after it
  std::uint8_t last_address_ = 0;
  bool last_was_answered_ = false;
  bool heard_bytes_ = false;
  Throttle late_log_{10min}, repeat_log_{10min}, echo_log_{10min};
};

}  // namespace f2m
