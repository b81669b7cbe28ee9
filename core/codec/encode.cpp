#include "core/codec/encode.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <limits>

#include "core/codec/decode.hpp"
#include "core/codec/linear_map.hpp"
#include "core/codec/text_types.hpp"
#include "core/codec/words.hpp"
#include "core/model/command.hpp"

namespace f2m {
namespace {

template <typename Wanted>
const Wanted& expect(const Value& value) {
  if (const auto* wanted = std::get_if<Wanted>(&value)) return *wanted;
  throw CommandFailure(CommandError::InvalidPayload, "the value is of another kind than the point");
}

/// The value with map and offset taken off.
Decimal unmapped(const Encoding& encoding, const Decimal& value) {
  const auto input = encoding.map ? invert_map(*encoding.map, value) : value;
  if (!input) throw CommandFailure(CommandError::OutOfRange, "the value is too large");
  return *input - encoding.offset;
}

std::uint64_t float_bits(const Encoding& encoding, const Decimal& value) {
  const double real = unmapped(encoding, value).to_double() / encoding.scale.to_double();
  const double largest = encoding.type == Type::F32 ? 3.4028235e38 : std::numeric_limits<double>::max();
  if (!(std::abs(real) <= largest))
    throw CommandFailure(CommandError::OutOfRange, "the value is too large for a float");
  if (encoding.type == Type::F64) return std::bit_cast<std::uint64_t>(real);
  return std::bit_cast<std::uint32_t>(static_cast<float>(real));
}

std::uint64_t integer_bits(const Encoding& encoding, const Decimal& value) {
  const std::uint64_t ones = encoding.field().ones();
  if (const auto steps = unmapped(encoding, value).rounded_quotient(encoding.scale)) {
    if (is_signed(encoding.type)) {
      const auto highest = static_cast<std::int64_t>(ones / 2);
      const auto raw = steps->to_signed();
      if (raw && *raw <= highest && *raw >= -highest - 1) return static_cast<std::uint64_t>(*raw);
    } else if (const auto raw = steps->to_unsigned(); raw && *raw <= ones) {
      return *raw;
    }
  }
  const auto [low, high] = value_range(encoding);
  throw CommandFailure(CommandError::OutOfRange,
                       fmt::format("the register holds {} to {}", low.to_string(), high.to_string()));
}

std::uint64_t field_bits(const Encoding& encoding, const Value& value) {
  if (encoding.type == Type::Bool) {
    const SwitchCodes codes = encoding.codes ? *encoding.codes : SwitchCodes();
    return expect<bool>(value) != encoding.is_inverted ? codes.on : codes.off;
  }
  if (const auto* text = std::get_if<std::string>(&value); text != nullptr && encoding.labels) {
    for (const Label& label : *encoding.labels) {
      if (label.text != *text) continue;
      return is_float(encoding.type) ? float_bits(encoding, Decimal::from_signed(label.raw))
                                     : static_cast<std::uint64_t>(label.raw);
    }
  }
  const auto& number = expect<Decimal>(value);
  return is_float(encoding.type) ? float_bits(encoding, number) : integer_bits(encoding, number);
}

}  // namespace

Words encode(const Encoding& encoding, const Value& value, WordView present) {
  if (is_text(encoding.type)) return encode_text(encoding, expect<std::string>(value));
  const std::uint64_t raw = encoding.field().put(join_words(present, encoding.order), field_bits(encoding, value));
  return split_words(raw, encoding.words, encoding.order);
}

Value as_stored(const Encoding& encoding, const Value& value) {
  return decode(encoding, encode(encoding, value)).value;
}

Encoding write_encoding(Encoding encoding, const WriteRule& rule) {
  encoding.scale = rule.scale.value_or(encoding.scale);
  encoding.not_available = {};
  return encoding;
}

Value as_written(const Point& point, const Value& value) {
  if (!point.write->scale) return as_stored(point.encoding, value);
  const Value written = as_stored(write_encoding(point.encoding, *point.write), value);
  return std::holds_alternative<std::monostate>(written) ? written : as_stored(point.encoding, written);
}

}  // namespace f2m
