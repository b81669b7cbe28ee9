#pragma once

namespace f2m {

enum class ExitStatus { Success = 0, Failure = 1, BadUsage = 2 };

}  // namespace f2m
