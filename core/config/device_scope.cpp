#include "core/config/device_scope.hpp"

#include <fmt/core.h>

#include "core/config/keys.hpp"

namespace f2m {

std::optional<Span> Numbering::span(const Field& field, Table table, std::uint16_t count) const {
  const auto written = field.integer<std::int64_t>(0, 999'999);
  if (!written) return std::nullopt;
  const std::int64_t number = *written + field.register_shift();
  if (number >= base && number - base + count <= 65536)
    return Span{table, static_cast<std::uint16_t>(number - base), count};
  field.fail(fmt::format("register {} is outside the wire's addresses 0-65535 with register_base {}{}", number, base,
                         number > 100'000 ? "; if the manual counts from 400001, set register_base: 400001" : ""));
  return std::nullopt;
}

std::vector<Span> Numbering::spans(const Field& field) const {
  field.with_keys(keys::kTables);
  std::vector<Span> found;
  for (const Table table : {Table::Coil, Table::Discrete, Table::Holding, Table::Input}) {
    for (const Field& item : field[name_of(table)].items()) {
      const auto range = item.range(base, base + 65535);
      if (!range) continue;
      found.push_back({table, static_cast<std::uint16_t>(range->first - base),
                       static_cast<std::uint16_t>(std::min<std::int64_t>(range->last - range->first + 1, 65535))});
    }
  }
  return found;
}

}  // namespace f2m
