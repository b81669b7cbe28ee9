#pragma once

#include <map>

#include "core/model/config.hpp"
#include "core/model/memory.hpp"

namespace f2m {

/// The outputs of one device that were switched with "for", and what each goes back to. They outlive the process.
class Reverts {
 public:
  struct Revert {
    Value value;
    Instant due;
    unsigned refusals = 0;
  };

  Reverts(const Device& device, Memory& memory);

  std::optional<Revert> find(PointIndex point) const;
  void set(PointIndex point, Revert revert);
  /// The same, for a change that is not worth a write to the disk.
  void adjust(PointIndex point, Revert revert) { pending_[point] = std::move(revert); }
  void erase(PointIndex point);
  /// Drops those that a write to this point overrules, but for its own.
  void erase_overlapping(PointIndex point);

  /// Those that no device of `next` will take over. With no `next`, that is all.
  std::vector<PointIndex> left_behind(const Config* next) const;
  std::optional<PointIndex> earliest() const;
  Instant next_due() const;

 private:
  const Device& device_;
  Memory& memory_;
  std::map<PointIndex, Revert> pending_;
};

/// Forgets those that the config no longer lets us make. Otherwise, putting the point back a year later would switch
/// it.
void forget_orphaned_reverts(const Config& config, Memory& memory);

}  // namespace f2m
