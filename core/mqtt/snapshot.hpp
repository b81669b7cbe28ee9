#pragma once

#include <deque>

#include "core/mqtt/message.hpp"
#include "core/mqtt/site_state.hpp"
#include "core/mqtt/topics.hpp"

namespace f2m {

/// Publishes the current state again, a little at a time, so that a large site needs no large queue.
class Snapshot {
 public:
  Snapshot(const Topics& topics, const SiteState& site) : topics_(topics), site_(site) {}

  /// Every device comes again, after those that are still to come.
  void request();
  bool is_done() const { return devices_.empty(); }
  /// The next few messages, with the values of this moment.
  std::vector<Message> next();

 private:
  const Topics& topics_;
  const SiteState& site_;
  std::deque<std::string> devices_;
  PointIndex next_point_ = 0;
};

Message availability_message(const Topics& topics, const Device& device, bool online);
Message info_message(const Topics& topics, const DeviceState& state);
/// With no measurement yet, it clears whatever is retained on the point's topic.
Message state_message(const Topics& topics, const DeviceState& state, PointIndex point);

}  // namespace f2m
