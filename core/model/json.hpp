#pragma once

#include <concepts>

#include "core/model/measurement.hpp"

namespace f2m {

/// Writes JSON straight into a string: no tree for each value, and decimals keep their exact digits.
class JsonWriter {
 public:
  explicit JsonWriter(std::string& out) : out_(out) {}

  JsonWriter& begin_object() { return open('{'); }
  JsonWriter& end_object() { return close('}'); }
  JsonWriter& begin_array() { return open('['); }
  JsonWriter& end_array() { return close(']'); }
  JsonWriter& key(std::string_view name);
  /// A key from our own source, with its quotes and colon.
  JsonWriter& own_key(std::string_view written) {
    raw(written);
    after_value_ = false;
    return *this;
  }

  /// Bytes that are not UTF-8 are read as Latin-1.
  JsonWriter& text(std::string_view text);
  JsonWriter& boolean(bool value) { return raw(value ? "true" : "false"); }
  JsonWriter& number(const Decimal& number);
  JsonWriter& number(std::integral auto number) { return raw(std::to_string(number)); }
  JsonWriter& rounded(double number, int decimals);
  JsonWriter& value(const Value& value);
  JsonWriter& raw(std::string_view json);

  /// Leaves the member out if the text is empty.
  JsonWriter& optional_text(std::string_view name, std::string_view value) {
    return value.empty() ? *this : key(name).text(value);
  }
  template <typename Range>
  JsonWriter& texts(const Range& range) {
    begin_array();
    for (const auto& item : range) text(item);
    return end_array();
  }

 private:
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);

  std::string& out_;
  bool after_value_ = false;
};

std::string to_json(const Value& value);

}  // namespace f2m
