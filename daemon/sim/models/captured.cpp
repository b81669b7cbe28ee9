#include "daemon/sim/models/captured.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/config/source_text.hpp"
#include "core/model/text.hpp"
#include "daemon/sim/models/generic.hpp"

namespace f2m::sim {
namespace {

constexpr auto kTableNames = std::to_array<std::string_view>({"coil", "discrete", "holding", "input"});

std::vector<std::string> fields_of(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace(spaced, '\t', ' ');
  std::vector<std::string> fields;
  for (const std::string_view field : split(spaced, ' ')) {
    if (!field.empty()) fields.emplace_back(field);
  }
  return fields;
}

void take_line(std::string_view line, Registers& registers) {
  const auto halves = split(line, ':');
  const auto head = fields_of(halves[0]);
  const auto* table = head.size() == 2 ? std::ranges::find(kTableNames, head[0]) : kTableNames.end();
  const auto words = halves.size() == 2 ? fields_of(halves[1]) : std::vector<std::string>();
  const auto first = table != kTableNames.end() ? parse_unsigned(head[1]) : std::nullopt;
  if (!first || words.empty())
    throw std::invalid_argument("expected a table, an address and words, such as 'input 16: 4437 E384'");
  if (*first > 0xFFFF || *first + words.size() > 0x10000) throw std::invalid_argument("the addresses end at 65535");
  Location location{static_cast<Table>(table - kTableNames.begin()), static_cast<std::uint16_t>(*first)};
  for (const std::string& text : words) {
    const auto word = text.size() == 4 ? parse_unsigned("0x" + text) : std::nullopt;
    if (!word) throw std::invalid_argument(quote(text) + " is not a word of four hexadecimal digits");
    if (location.table <= Table::Discrete && *word > 1) throw std::invalid_argument("a bit is 0000 or 0001");
    if (!registers.emplace(location, static_cast<std::uint16_t>(*word)).second)
      throw std::invalid_argument(fmt::format("{} {} is given twice", head[0], location.number));
    ++location.number;
  }
}

}  // namespace

std::unique_ptr<Model> make_captured(const std::string& path) {
  Registers registers;
  unsigned number = 0;
  try {
    const std::string text = read_text_file(path);
    for (std::string_view line : split(text, '\n')) {
      ++number;
      line = trim(line.substr(0, line.find('#')));
      if (!line.empty()) take_line(line, registers);
    }
  } catch (const UnreadableFile& error) {
    throw std::invalid_argument(printable(fmt::format("cannot read {}: {}", path, error.what())));
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(printable(fmt::format("{}:{}: {}", path, number, error.what())));
  }
  if (registers.empty()) throw std::invalid_argument(printable(path) + " holds no registers");
  return make_generic_with_only(registers);
}

}  // namespace f2m::sim
