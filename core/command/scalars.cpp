#include "core/command/scalars.hpp"

#include <fmt/core.h>

#include "core/model/command.hpp"
#include "core/model/json.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

std::optional<Decimal> number_in(const Value& given) {
  if (const auto* number = std::get_if<Decimal>(&given)) return *number;
  if (const auto* text = std::get_if<std::string>(&given)) return Decimal::parse(trim(*text));
  return std::nullopt;
}

}  // namespace

bool as_switch(const Value& given) {
  const std::string word = to_lower(trim(to_text(given)));
  if (word == "on" || word == "true") return true;
  if (word == "off" || word == "false") return false;
  const auto number = number_in(given);
  if (number && (number->is_zero() || number == Decimal::from_unsigned(1))) return !number->is_zero();
  throw CommandFailure(number ? CommandError::OutOfRange : CommandError::InvalidPayload,
                       "expected ON, OFF, true, false, 1 or 0");
}

Decimal as_number(const Value& given) {
  if (const auto number = number_in(given)) return *number;
  const bool has_comma = to_text(given).find(',') != std::string::npos;
  throw CommandFailure(CommandError::InvalidPayload,
                       has_comma ? "expected a number, with a decimal point and no comma" : "expected a number");
}

const Label& as_label(const Value& given, const Labels& labels) {
  const std::string text = to_text(given);
  for (const Label& label : labels) {
    if (!std::holds_alternative<std::monostate>(given) && equal_ignoring_case(label.text, trim(text))) return label;
  }
  const auto number = number_in(given);
  for (const Label& label : labels) {
    if (number == Decimal::from_signed(label.raw)) return label;
  }
  const std::vector<std::string_view> names = texts_of(labels);
  throw CommandFailure(number ? CommandError::OutOfRange : CommandError::InvalidPayload,
                       fmt::format("expected one of {}{}", join(names), suggestion(text, names)));
}

std::string as_text(const Value& given) {
  if (const auto* text = std::get_if<std::string>(&given)) return *text;
  if (std::holds_alternative<std::monostate>(given))
    throw CommandFailure(CommandError::InvalidPayload, "expected text");
  return to_json(given);
}

void check_range(const Decimal& number, const std::optional<Decimal>& min, const std::optional<Decimal>& max) {
  if (min && number < *min) throw CommandFailure(CommandError::OutOfRange, "the lowest value is " + min->to_string());
  if (max && number > *max) throw CommandFailure(CommandError::OutOfRange, "the highest value is " + max->to_string());
}

}  // namespace f2m
