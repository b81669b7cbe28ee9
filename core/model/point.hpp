#pragma once

#include "core/model/encoding.hpp"
#include "core/model/time.hpp"

namespace f2m {

/// Status is the byte that function 07 returns.
enum class Table : std::uint8_t { Coil, Discrete, Holding, Input, Status };

constexpr bool holds_bits(Table table) { return table == Table::Coil || table == Table::Discrete; }

/// Neighbouring registers or bits, by wire address.
struct Span {
  Table table = Table::Holding;
  std::uint16_t address = 0;
  std::uint16_t count = 1;

  unsigned end() const { return unsigned{address} + count; }
  bool contains(const Span& other) const {
    return table == other.table && address <= other.address && other.end() <= end();
  }
  bool overlaps(const Span& other) const {
    return table == other.table && address < other.end() && other.address < end();
  }
  auto operator<=>(const Span&) const = default;
};

/// The period of a point that is read once for each connection to its device.
constexpr Duration kOnce = Duration::max();

enum class WriteFunction : std::uint8_t { Shortest, Single, Multiple };

struct WriteRule {
  Span target;
  WriteFunction function = WriteFunction::Shortest;
  std::optional<Decimal> min, max;
  bool guarded = false;
  bool allowed = true;

  bool operator==(const WriteRule&) const = default;
};

struct Point {
  std::string id;
  std::string name;
  std::string unit;
  Span source;
  Encoding encoding;
  Shared<WriteRule> write;
  Duration period = 1s;
  Duration heartbeat = 0s;  // none if zero
  Decimal deadband;
  bool publish_always = false;
  bool enabled = true;

  bool operator==(const Point&) const = default;
};

std::string_view name_of(Table table);
std::string_view name_of(Type type);
std::string_view name_of(Order order);

}  // namespace f2m
