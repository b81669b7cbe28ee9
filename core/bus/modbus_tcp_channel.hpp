#pragma once

#include "core/bus/stream_channel.hpp"

namespace f2m {

/// Transaction ids tell late and repeated replies apart, so there is nothing to wait out.
class ModbusTcpChannel final : public StreamChannel {
 public:
  using StreamChannel::StreamChannel;

  Instant ready_at(const Terms& /*terms*/) const override { return {}; }

 private:
  Reply converse(const Request& request) override;
  void take_strays() override { receive(); }

  Instant last_reply_;
};

}  // namespace f2m
