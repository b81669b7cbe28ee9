#include "core/model/decimal.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "core/model/text.hpp"

namespace f2m {
namespace {

constexpr int kLargestExponent = 400;

/// digits × 10^places, if it fits.
std::optional<std::uint64_t> shifted(std::uint64_t digits, int places) {
  for (; places > 0 && digits != 0; --places) {
    if (__builtin_mul_overflow(digits, 10U, &digits)) return std::nullopt;
  }
  return digits;
}

template <typename Real>
Decimal shortest(Real number) {
  std::array<char, 40> text{};
  const auto end = std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::scientific).ptr;
  return Decimal::parse({text.data(), end}).value_or(Decimal());
}

bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<int> parse_exponent(std::string_view text) {
  const bool negative = take_sign(text);
  unsigned size = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size);
  if (error != std::errc{} || end != text.data() + text.size() || size > kLargestExponent) return std::nullopt;
  return negative ? -static_cast<int>(size) : static_cast<int>(size);
}

}  // namespace

Decimal::Decimal(bool negative, std::uint64_t digits, int exponent) {
  if (digits == 0) return;
  for (; digits % 10 == 0; digits /= 10) ++exponent;
  digits_ = digits;
  exponent_ = exponent;
  negative_ = negative;
}

Decimal Decimal::from_signed(std::int64_t number) {
  const auto bits = static_cast<std::uint64_t>(number);
  return {number < 0, number < 0 ? 0 - bits : bits, 0};
}

Decimal Decimal::from_float(float number) { return shortest(number); }
Decimal Decimal::from_double(double number) { return shortest(number); }

std::optional<Decimal> Decimal::parse(std::string_view text) {
  const bool negative = take_sign(text);
  if (text.starts_with("0x") || text.starts_with("0X")) {
    const auto number = parse_unsigned(text);
    return number ? std::optional(Decimal(negative, *number, 0)) : std::nullopt;
  }
  int exponent = 0;
  if (const std::size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    const auto written = parse_exponent(text.substr(mark + 1));
    if (!written) return std::nullopt;
    exponent = *written;
    text = text.substr(0, mark);
  }
  if (text.empty() || text == ".") return std::nullopt;
  std::uint64_t digits = 0;
  bool in_fraction = false;
  bool full = false;
  for (const char c : text) {
    if (c == '.' && !in_fraction) {
      in_fraction = true;
      continue;
    }
    if (c < '0' || c > '9') return std::nullopt;
    std::uint64_t longer = 0;
    if (!full) {
      full = __builtin_mul_overflow(digits, 10U, &longer) || __builtin_add_overflow(longer, c - '0', &longer);
      digits = !full ? longer : digits + (c >= '5' && digits != UINT64_MAX ? 1 : 0);
    }
    exponent += (full ? 1 : 0) - (in_fraction ? 1 : 0);
  }
  return Decimal(negative, digits, exponent);
}

std::optional<std::uint64_t> Decimal::to_unsigned() const {
  return negative_ || exponent_ < 0 ? std::nullopt : shifted(digits_, exponent_);
}

std::optional<std::int64_t> Decimal::to_signed() const {
  const auto size = abs().to_unsigned();
  if (!size || *size > std::uint64_t{INT64_MAX} + (negative_ ? 1 : 0)) return std::nullopt;
  return static_cast<std::int64_t>(negative_ ? 0 - *size : *size);
}

double Decimal::to_double() const {
  const std::string text = to_string();
  double number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc{}) return number;
  return exponent_ < 0 ? 0 : std::copysign(std::numeric_limits<double>::infinity(), negative_ ? -1 : 1);
}

std::string Decimal::to_string() const {
  std::string text;
  append_to(text);
  return text;
}

void Decimal::append_to(std::string& out) const {
  std::array<char, 20> buffer{};
  const std::string_view digits(buffer.data(),
                                std::to_chars(buffer.data(), buffer.data() + buffer.size(), digits_).ptr);
  const int whole = static_cast<int>(digits.size()) + exponent_;
  if (negative_) out += '-';
  if (whole > 21 || whole < -6) {
    out += digits[0];
    if (digits.size() > 1) out.append(".").append(digits.substr(1));
    out.append("e").append(std::to_string(whole - 1));
  } else if (exponent_ >= 0) {
    out.append(digits).append(exponent_, '0');
  } else if (whole > 0) {
    out.append(digits.substr(0, whole)).append(".").append(digits.substr(whole));
  } else {
    out.append("0.").append(-whole, '0').append(digits);
  }
}

Decimal Decimal::without_last_digit() const {
  return {negative_, digits_ / 10 + (digits_ % 10 >= 5 ? 1 : 0), exponent_ + 1};
}

Decimal Decimal::operator+(const Decimal& other) const {
  if (is_zero()) return other;
  if (other.is_zero()) return *this;
  const Decimal& fine = exponent_ <= other.exponent_ ? *this : other;
  const Decimal& coarse = exponent_ <= other.exponent_ ? other : *this;
  if (const auto aligned = shifted(coarse.digits_, coarse.exponent_ - fine.exponent_)) {
    if (negative_ != other.negative_) {
      return *aligned > fine.digits_ ? Decimal(coarse.negative_, *aligned - fine.digits_, fine.exponent_)
                                     : Decimal(fine.negative_, fine.digits_ - *aligned, fine.exponent_);
    }
    std::uint64_t sum = 0;
    if (!__builtin_add_overflow(*aligned, fine.digits_, &sum)) return {negative_, sum, fine.exponent_};
  }
  return coarse + fine.without_last_digit();
}

Decimal Decimal::operator*(const Decimal& other) const {
  std::uint64_t product = 0;
  if (!__builtin_mul_overflow(digits_, other.digits_, &product)) {
    return {negative_ != other.negative_, product, exponent_ + other.exponent_};
  }
  const Decimal rounded = from_double(static_cast<double>(digits_) * static_cast<double>(other.digits_));
  return {negative_ != other.negative_, rounded.digits_, rounded.exponent_ + exponent_ + other.exponent_};
}

std::optional<Decimal> Decimal::rounded_quotient(const Decimal& divisor) const {
  if (divisor.is_zero()) return std::nullopt;
  const auto by = shifted(divisor.digits_, divisor.exponent_ - exponent_);
  if (!by) return without_last_digit().rounded_quotient(is_zero() ? from_unsigned(1) : divisor);
  std::uint64_t quotient = digits_ / *by;
  std::uint64_t rest = digits_ % *by;
  for (int place = divisor.exponent_; place < exponent_; ++place) {
    if (__builtin_mul_overflow(rest, 10U, &rest) || __builtin_mul_overflow(quotient, 10U, &quotient) ||
        __builtin_add_overflow(quotient, rest / *by, &quotient)) {
      return std::nullopt;
    }
    rest %= *by;
  }
  if (rest >= *by - rest && __builtin_add_overflow(quotient, 1U, &quotient)) return std::nullopt;
  return Decimal(negative_ != divisor.negative_, quotient, 0);
}

Decimal Decimal::divided_by(const Decimal& divisor) const {
  const auto length = [](std::uint64_t digits) { return static_cast<int>(std::to_string(digits).size()); };
  // The long division multiplies what is left by ten, and that must fit.
  if (length(divisor.digits_) > 18) return divided_by(divisor.without_last_digit());
  const int places = std::max(0, 15 + length(divisor.digits_) - length(digits_));
  const Decimal whole = *Decimal(false, digits_, places).rounded_quotient(from_unsigned(divisor.digits_));
  return {negative_ != divisor.negative_, whole.digits_, whole.exponent_ - places + exponent_ - divisor.exponent_};
}

std::strong_ordering Decimal::operator<=>(const Decimal& other) const {
  if (negative_ != other.negative_) return other.negative_ <=> negative_;
  const auto mine = shifted(digits_, exponent_ - other.exponent_);
  const auto theirs = shifted(other.digits_, other.exponent_ - exponent_);
  const auto size = !mine ? std::strong_ordering::greater : !theirs ? std::strong_ordering::less : *mine <=> *theirs;
  return negative_ ? 0 <=> size : size;
}

}  // namespace f2m
