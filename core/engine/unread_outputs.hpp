#pragma once

#include <map>

#include "core/engine/reporter.hpp"
#include "core/model/memory.hpp"

namespace f2m {

/// What was last written to the registers that a device cannot read back.
class UnreadOutputs {
 public:
  UnreadOutputs(const Device& device, Memory& memory, Reporter& reporter);

  /// Empty if unknown. A shadowed word is always known: it is zero until it is first written.
  Words words_of(const Point& point) const;
  /// Notes an acknowledged write, on the disk if it is shadowed, and then publishes it.
  void written(const Point& point, const Words& words);
  /// Publishes them all as uncertain: the device may have lost them, or missed a write.
  void doubt();

 private:
  std::string key_of(const Span& span) const;

  const Device& device_;
  Memory& memory_;
  Reporter& reporter_;
  std::map<Span, Words> known_;
};

}  // namespace f2m
