#pragma once

#include <map>

#include "core/model/device.hpp"

namespace f2m {

/// The outputs of one device that were switched with "for", and what each goes back to.
class Reverts {
 public:
  struct Revert {
    Value value;
    Instant due;
    unsigned refusals = 0;
  };

  explicit Reverts(const Device& device) : device_(device) {}

  std::optional<Revert> find(PointIndex point) const;
  void set(PointIndex point, Revert revert);
  void erase(PointIndex point);
  /// Drops those that a write to this point overrules, but for its own.
  void erase_overlapping(PointIndex point);

  std::optional<PointIndex> earliest() const;
  Instant next_due() const;

 private:
  const Device& device_;
  std::map<PointIndex, Revert> pending_;
};

}  // namespace f2m
