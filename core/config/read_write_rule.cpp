#include "core/config/read_write_rule.hpp"

#include <fmt/core.h>

namespace f2m {
namespace {

WriteFunction read_function(const Field& field) {
  const auto code = field.integer<int>(0, 255);
  if (code == 5 || code == 6) return WriteFunction::Single;
  if (code == 15 || code == 16) return WriteFunction::Multiple;
  if (code) field.fail("the write function must be 5, 6, 15 or 16");
  return WriteFunction::Shortest;
}

}  // namespace

Shared<WriteRule> read_write_rule(const Layers& fields, const Point& point, const DeviceScope& scope) {
  const Field function = scope.settings["write_function"];
  WriteRule rule{.target = point.source,
                 .function = read_function(function),
                 .min = fields["min"].decimal(),
                 .max = fields["max"].decimal(),
                 .guarded = fields["guarded"].boolean().value_or(false)};
  const Field writable = fields["writable"];
  if (!writable.boolean().value_or(false)) return {};

  rule.allowed = !rule.guarded || scope.allows(point.id);
  rule.target.table = holds_bits(point.source.table) ? Table::Coil : Table::Holding;
  // The same number in another table is another thing, unless the device is said to work so.
  if (rule.target.table != point.source.table && (!function || point.source.table != Table::Input)) {
    writable.fail(fmt::format("the {} table cannot be written: use table: {}", name_of(point.source.table),
                              name_of(rule.target.table)));
  }
  if (rule.function == WriteFunction::Single && rule.target.count > 1) {
    writable.fail(fmt::format("function 06 writes one register, and {} has {}", point.id, rule.target.count));
  }
  if (point.encoding.flags) writable.fail("a point with flag bits cannot be written");
  if (rule.min && rule.max && *rule.min > *rule.max) fields["min"].fail("'min' is above 'max'");
  return rule;
}

}  // namespace f2m
