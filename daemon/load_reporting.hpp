#pragma once

#include <fmt/core.h>

#include "core/config/load.hpp"

namespace f2m {

/// Prints a load's diagnostics to standard error, and gives what it loaded.
template <typename T>
std::optional<T> printing_diagnostics(Loaded<T> loaded) {
  for (const Diagnostic& diagnostic : loaded.diagnostics) fmt::print(stderr, "{}\n", diagnostic.to_string());
  return std::move(loaded.value);
}

}  // namespace f2m
