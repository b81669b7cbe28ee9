#pragma once

#include "core/config/read_device.hpp"

namespace f2m {

/// The type of a computed point, from the form of its formula.
Encoding read_computed_encoding(const Layers& fields);

/// Gives each computed point its formula, and prepares the points that it names: each is read even if it is disabled,
/// and those of one device are read at one rate.
void link_formulas(std::span<DeviceDraft> drafts);

}  // namespace f2m
