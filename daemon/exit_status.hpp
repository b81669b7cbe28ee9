#pragma once

#include <stdexcept>

namespace f2m {

enum class ExitStatus { Success = 0, Failure = 1, BadUsage = 2 };

/// Ends the program with BadUsage.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace f2m
