#pragma once

#include <fmt/core.h>

#include "core/config/load.hpp"
#include "core/system/log.hpp"

namespace f2m {

/// Prints a load's diagnostics to standard error, and gives what it loaded.
template <typename T>
std::optional<T> printing_diagnostics(Loaded<T> loaded) {
  for (const Diagnostic& diagnostic : loaded.diagnostics) {
    log::write_bare(diagnostic.is_error ? log::Level::Error : log::Level::Warning, diagnostic.to_string());
  }
  return std::move(loaded.value);
}

}  // namespace f2m
