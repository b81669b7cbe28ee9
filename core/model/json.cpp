#include "core/model/json.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/text.hpp"

namespace f2m {

JsonWriter& JsonWriter::raw(std::string_view json) {
  if (after_value_) out_ += ',';
  out_ += json;
  after_value_ = true;
  return *this;
}

JsonWriter& JsonWriter::open(char bracket) {
  raw({&bracket, 1});
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  out_ += bracket;
  after_value_ = true;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  out_ += ':';
  after_value_ = false;
  return *this;
}

JsonWriter& JsonWriter::text(std::string_view text) {
  raw("\"");
  const auto is_plain = [](unsigned char c) { return c >= 0x20 && c < 0x7F && c != '"' && c != '\\'; };
  if (std::all_of(text.begin(), text.end(), is_plain)) {
    out_ += text;
  } else {
    const bool utf8 = is_utf8(text);
    for (const char c : text) {
      const auto byte = static_cast<unsigned char>(c);
      if (c == '"' || c == '\\') out_ += '\\';
      if (byte < 0x20 || byte == 0x7F || (byte > 0x7F && !utf8)) {
        out_ += fmt::format("\\u{:04x}", byte);
      } else {
        out_ += c;
      }
    }
  }
  out_ += '"';
  return *this;
}

JsonWriter& JsonWriter::number(const Decimal& number) {
  raw("");
  number.append_to(out_);
  return *this;
}

JsonWriter& JsonWriter::rounded(double number, int decimals) { return raw(fmt::format("{:.{}f}", number, decimals)); }

JsonWriter& JsonWriter::value(const Value& value) {
  if (const auto* decimal = std::get_if<Decimal>(&value)) return number(*decimal);
  if (const auto* on = std::get_if<bool>(&value)) return boolean(*on);
  if (const auto* string = std::get_if<std::string>(&value)) return text(*string);
  return raw("null");
}

std::string to_json(const Value& value) {
  std::string json;
  JsonWriter(json).value(value);
  return json;
}

}  // namespace f2m
