#pragma once

#include <array>
#include <map>

#include "daemon/sim/pdu.hpp"

namespace f2m::sim::m7000 {

/// The setup menus, as far as the protocol manual names their parameters.
class Parameters {
 public:
  /// Menu, submenu, parameter.
  using Selection = std::array<std::uint16_t, 3>;

  explicit Parameters(std::uint8_t address);

  Selection& selection() { return selection_; }

  /// Reads or writes the selected parameter, and moves on to the next.
  Bytes access(const Request& request);

  void save() { saved_ = current_; }
  void drop_unsaved() { current_ = saved_; }
  void restore_defaults() { current_ = defaults_; }
  void back_up() { backup_ = current_; }
  void restore_backup() { current_ = backup_; }

 private:
  using Values = std::map<Selection, Words>;

  Selection selection_{};
  Values defaults_;
  Values current_ = defaults_;
  Values saved_ = defaults_;
  Values backup_ = defaults_;
};

}  // namespace f2m::sim::m7000
