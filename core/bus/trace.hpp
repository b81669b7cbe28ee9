#pragma once

#include "core/model/bus.hpp"
#include "core/model/bytes.hpp"

namespace f2m {

struct Reply;
struct Request;

/// Logs a channel's frames, if its bus asks for that.
class Trace {
 public:
  explicit Trace(const Bus& bus) : bus_(bus.trace ? std::optional(bus.id) : std::nullopt) {}

  bool is_on() const { return bus_.has_value(); }
  /// `pdu` is what the frame carries, which can be a step towards the request.
  void sent(const Request& request, ByteView pdu, const std::string& frame);
  void heard(const std::string& frame);
  /// Logs what was heard since the last frame went out.
  void ended(const Reply& reply);

 private:
  std::string shown(const std::string& frame) const;

  std::optional<std::string> bus_;
  Bytes open_request_;
  std::string heard_;
  Instant sent_at_;
  Instant masked_until_;  // an echo or a late reply repeats a secret
};

}  // namespace f2m
