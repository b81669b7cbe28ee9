#pragma once

#include "core/model/bytes.hpp"
#include "tests/plant/layout.hpp"

namespace f2m::plant {

/// What a write request asks of a cell.
struct Write {
  Cell cell = kCoil0;
  std::uint16_t mask = 0;
  std::uint16_t value = 0;

  /// Nothing if the model has no such place or value.
  static std::optional<Write> in(ByteView request);
};

/// The cells that a read request asks for. Empty if the model has none there.
std::vector<Cell> cells_read_by(ByteView request);

/// A model device. It shares no code with the engine.
class Unit {
 public:
  enum class Trouble : std::uint8_t { None, Silent, Lossy, Refusing, Closing, Lying, Erratic };

  /// What a read shows now.
  std::uint16_t shown(Cell cell, Duration age);
  /// What the cell holds once all that the device has taken is carried out.
  std::uint16_t future(Cell cell) const { return future_[cell]; }
  /// Writes to one cell are carried out in order.
  void take(const Write& write, Duration shows_at);
  void set(Cell cell, std::uint16_t value);
  void lose_power();

  Trouble trouble = Trouble::None;
  /// The exception of a refusing device.
  std::uint8_t exception = 0;

 private:
  struct Change {
    Duration at;
    std::uint16_t value;
  };

  std::array<std::uint16_t, kCells> shown_{}, future_{};
  std::array<std::vector<Change>, kCells> coming_;
};

}  // namespace f2m::plant
