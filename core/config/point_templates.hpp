#pragma once

#include "core/config/field.hpp"

namespace f2m {

/// A point as its file gives it, before a device's options and adjustments.
struct PointTemplate {
  std::string id;
  Field place;
  Layers defaults;
  Field own;
  std::uint16_t optional_block = 0;
};

/// The group once for each value of its `for`, and never if its `when` does not hold.
std::vector<Field> rounds_of(const Field& group);

/// The points under `points` and `groups` of a profile or device, with every `for` unrolled. The id is
/// as written: in a device it may be a pattern.
std::vector<PointTemplate> point_templates(const Field& owner);

}  // namespace f2m
