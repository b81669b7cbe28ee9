#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace f2m {

/// digits × 10^exponent, so that 2301 × 0.1 is 230.1 and every 64-bit integer is exact.
/// A sum or product of more than 64 bits of digits is rounded.
class Decimal {
 public:
  Decimal() = default;
  Decimal(bool negative, std::uint64_t digits, int exponent);
  static Decimal from_signed(std::int64_t number);
  static Decimal from_unsigned(std::uint64_t number) { return {false, number, 0}; }
  /// The shortest decimal that reads back as `number`, which must be finite.
  static Decimal from_float(float number);
  static Decimal from_double(double number);
  /// "-12.5", "1e3" or "0x1F". No NaN, infinity or decimal comma.
  static std::optional<Decimal> parse(std::string_view text);

  bool is_zero() const { return digits_ == 0; }
  bool is_negative() const { return negative_; }
  /// Places after the decimal point.
  int decimals() const { return exponent_ < 0 ? -exponent_ : 0; }
  Decimal abs() const { return {false, digits_, exponent_}; }

  /// Nothing unless it is a whole number that fits.
  std::optional<std::int64_t> to_signed() const;
  std::optional<std::uint64_t> to_unsigned() const;
  double to_double() const;
  std::string to_string() const;
  void append_to(std::string& out) const;

  /// The nearest whole quotient, halves away from zero. Nothing if it needs more than 64 bits.
  std::optional<Decimal> rounded_quotient(const Decimal& divisor) const;
  /// Exact if the quotient has at most 15 digits, and otherwise rounded to 15 or 16. `divisor` is not 0.
  Decimal divided_by(const Decimal& divisor) const;
  /// The nearest multiple of `step`, or the number itself if that would need more than 64 bits.
  Decimal rounded_to(const Decimal& step) const {
    const auto steps = rounded_quotient(step);
    return steps ? *steps * step : *this;
  }

  Decimal operator-() const { return {!negative_, digits_, exponent_}; }
  Decimal operator+(const Decimal& other) const;
  Decimal operator-(const Decimal& other) const { return *this + -other; }
  Decimal operator*(const Decimal& other) const;
  bool operator==(const Decimal&) const = default;
  std::strong_ordering operator<=>(const Decimal& other) const;

 private:
  Decimal without_last_digit() const;

  std::uint64_t digits_ = 0;  // never ends in 0, so that equal numbers have equal members
  int exponent_ = 0;
  bool negative_ = false;
};

}  // namespace f2m
