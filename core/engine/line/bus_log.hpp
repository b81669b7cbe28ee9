#pragma once

#include <map>
#include <mutex>

#include "core/model/bus.hpp"

namespace f2m {

/// Logs each fault of a bus once, however often it recurs and however many pollers meet it.
class BusLog {
 public:
  void opened(const Bus& bus);
  void failed(const Bus& bus, const std::string& fault, Instant now);

 private:
  std::mutex mutex_;
  bool owes_opening_ = true;
  std::map<std::string, Instant> last_seen_;  // by fault
};

}  // namespace f2m
