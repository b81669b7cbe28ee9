#pragma once

#include <optional>
#include <string>
#include <vector>

namespace f2m {

/// Small facts that outlive the process. Any thread may call it, and no call fails: a fault of the disk is logged.
class Memory {
 public:
  virtual ~Memory() = default;

  virtual std::optional<std::string> recall(const std::string& key) = 0;
  virtual std::vector<std::string> keys(const std::string& prefix) = 0;
  /// Both return once the change is on the disk. Neither writes if nothing changes.
  virtual void remember(const std::string& key, const std::string& value) = 0;
  virtual void forget(const std::string& key) = 0;
};

}  // namespace f2m
