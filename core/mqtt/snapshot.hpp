#pragma once

#include <deque>

#include "core/mqtt/discovery.hpp"

namespace f2m {

/// Publishes the entities and the current state again, a little at a time, so that a large site needs no large queue.
class Snapshot {
 public:
  Snapshot(const Topics& topics, const Discovery& discovery, const SiteState& site)
      : topics_(topics), discovery_(discovery), site_(site) {}

  /// Every device comes again, after those that are still to come. What is published live meanwhile is left out.
  void request();
  /// Its info and entities alone.
  void request_entities(const std::string& device);
  void request_gateway() { owes_gateway_ = true; }
  /// What was still to come is forgotten.
  void cancel();
  bool is_done() const { return devices_.empty() && !owes_gateway_; }
  /// The next few messages, with the values of this moment.
  std::vector<Message> next();

 private:
  const Topics& topics_;
  const Discovery& discovery_;
  const SiteState& site_;
  std::deque<std::string> devices_;
  PointIndex next_point_ = 0;
  bool owes_gateway_ = false;
  /// Those of `devices_` that are not begun, each with the stamp up to which its state is owed.
  std::map<std::string, std::uint64_t> waiting_;
  std::uint64_t owed_until_ = 0;
};

Message availability_message(const Topics& topics, const Device& device, bool online);
Message info_message(const Topics& topics, const DeviceState& state);
/// With no measurement yet, it clears whatever is retained on the point's topic.
Message state_message(const Topics& topics, const DeviceState& state, PointIndex point);

}  // namespace f2m
