#include "core/model/device.hpp"

#include <fmt/core.h>

namespace f2m {

std::optional<PointIndex> find_point(const Device& device, std::string_view id) {
  for (PointIndex index = 0; index < device.points.size(); ++index) {
    if (device.points[index].id == id) return index;
  }
  return std::nullopt;
}

std::string describe(const Span& span, int register_base) {
  if (span.table == Table::Status) return "status byte";
  const int first = span.address + register_base;
  if (span.count == 1) return fmt::format("{} {}", name_of(span.table), first);
  return fmt::format("{} {}-{}", name_of(span.table), first, first + span.count - 1);
}

}  // namespace f2m
