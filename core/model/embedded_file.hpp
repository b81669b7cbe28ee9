#pragma once

#include <span>
#include <string_view>

namespace f2m {

/// A file built into the binary, named without its folder and extension.
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

}  // namespace f2m
