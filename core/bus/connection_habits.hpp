#pragma once

#include <optional>

#include "core/model/time.hpp"

namespace f2m {

/// Learns when a TCP peer ends its connections, so that no request is sent into one that is about to end. That matters
/// most for a write, of which nobody could then say whether it had arrived.
class ConnectionHabits {
 public:
  void opened(Instant now);
  void answered(Instant now);
  /// `took_request` if it happened in answer to a request, and not while the connection was watched.
  void closed_by_peer(Instant now, bool took_request);

  bool takes_one_request(Instant now) const { return now < takes_one_request_until_; }
  /// Whether the peer has probably forgotten this connection.
  bool is_too_idle(Instant now) const { return now < forgets_until_ && now - last_use_ > forgets_after_; }
  /// Whether this connection has had an answer, and the one before it ended soon after that point.
  bool may_be_used_up() const { return first_answer_ && short_lives_ > 0; }

 private:
  Instant last_use_;
  std::optional<Instant> first_answer_;  // on this connection
  unsigned short_lives_ = 0;             // in a row
  Instant takes_one_request_until_;
  Duration one_request_spell_{};  // the last one
  Duration forgets_after_{};
  Instant forgets_until_;
};

}  // namespace f2m
