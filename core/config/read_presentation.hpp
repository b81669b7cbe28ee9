#pragma once

#include "core/config/field.hpp"
#include "core/model/point.hpp"

namespace f2m {

/// The `ha` mappings of a point or action, laid over one another. `unit` is given for a number.
Shared<Presentation> read_presentation(const Layers& fields, std::optional<std::string_view> unit);

}  // namespace f2m
