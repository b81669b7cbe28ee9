#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/model/bytes.hpp"

namespace f2m::test {

/// Random choices that RapidCheck can shrink. It keeps RapidCheck's heavy header in one file.
struct Draw {
  /// Both ends included.
  std::int64_t between(std::int64_t least, std::int64_t most) const;
  /// The same, for a size or a place.
  std::size_t size(std::size_t least, std::size_t most) const;
  std::uint64_t bits() const;
  bool coin() const { return between(0, 1) == 1; }
  Bytes bytes(std::size_t least, std::size_t most) const;
  std::string text_from(std::string_view alphabet, std::size_t most) const;
};

/// Fails the test unless `holds` is true for 300 seeded draws.
void for_all(const std::function<bool(const Draw&)>& holds);

}  // namespace f2m::test
