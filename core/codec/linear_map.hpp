#pragma once

#include "core/model/encoding.hpp"

namespace f2m {

/// Both keep 12 significant digits, and give nothing where the result is not finite.
std::optional<Decimal> apply_map(const LinearMap& map, const Decimal& input);
std::optional<Decimal> invert_map(const LinearMap& map, const Decimal& output);

}  // namespace f2m
