#pragma once

#include "core/config/field.hpp"
#include "core/model/point.hpp"

namespace f2m {

/// The `ha` mappings of a point, laid over one another, or those of an action if `point` is null.
Shared<Presentation> read_presentation(const Layers& fields, const Point* point);

}  // namespace f2m
