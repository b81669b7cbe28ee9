#pragma once

#include <functional>
#include <stdexcept>

#include "core/model/formula.hpp"

namespace f2m {

struct FormulaMistake : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Its inputs are left as names. Ids can hold '-', so `is_point` tells such a name from a subtraction. Throws
/// FormulaMistake.
Formula::Term parse_formula(std::string_view text, const std::function<bool(std::string_view)>& is_point);

}  // namespace f2m
