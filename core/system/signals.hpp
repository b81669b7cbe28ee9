#pragma once

#include <initializer_list>
#include <optional>

#include "core/system/descriptor.hpp"

namespace f2m {

/// Takes signals as events. Make it before any thread, so that all inherit the mask.
class Signals {
 public:
  Signals(std::initializer_list<int> numbers);

  /// The next signal, or nothing at the deadline.
  std::optional<int> wait(Instant deadline) const;
  int fd() const { return queue_.get(); }

 private:
  Descriptor queue_;
};

}  // namespace f2m
