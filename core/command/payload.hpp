#pragma once

#include "core/model/command.hpp"

namespace f2m {

constexpr std::size_t kLargestCommand = 4096;

/// A command's payload, before the point or action gives it a meaning.
struct Payload {
  /// The members of a JSON object, but for `id`. A bare or quoted payload is the one member `value`, as text.
  NamedValues members;
  std::string id_json;
  bool has_quality = false;
  /// Why it can be no command at all. Empty if it can.
  std::string fault;

  const Value* find(std::string_view name) const;
};

Payload parse_payload(std::string_view text);

}  // namespace f2m
