#include "core/command/payload.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/model/json.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

/// Reads a flat object or a string. It takes numbers from their text: a JSON tree would round them to doubles.
class FlatReader final : public nlohmann::json_sax<nlohmann::json> {
 public:
  explicit FlatReader(Payload& payload) : payload_(payload) {}

  bool null() override { return take({}); }
  bool boolean(bool value) override { return take(value); }
  bool number_integer(number_integer_t value) override { return take(Decimal::from_signed(value)); }
  bool number_unsigned(number_unsigned_t value) override { return take(Decimal::from_unsigned(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    const auto number = Decimal::parse(text);
    return number ? take(*number) : refuse("a number is too large or too small");
  }
  bool string(string_t& value) override { return take(value); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return ++depth_ == 1 || refuse_nesting(); }
  bool start_array(std::size_t /*size*/) override {
    ++depth_;
    return refuse_nesting();
  }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    --depth_;
    return true;
  }
  bool key(string_t& name) override {
    if (depth_ != 1) return true;
    key_ = name;
    payload_.has_quality |= name == "quality";
    const bool repeated = name == "id" ? !payload_.id_json.empty() : payload_.find(name) != nullptr;
    return !repeated || refuse(fmt::format("{} is given twice", quote(name)));
  }
  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    refuse(fmt::format("the payload is not valid JSON at byte {}", position));
    return false;
  }

 private:
  bool take(Value value) {
    if (depth_ > 1) return true;
    if (key_ == "id") {
      payload_.id_json = to_json(value);
    } else {
      payload_.members.emplace_back(key_, std::move(value));
    }
    return true;
  }
  bool refuse_nesting() { return refuse(fmt::format("{} must be a plain value", quote(key_))); }
  /// Reading goes on after a fault, so that the result can still carry the id.
  bool refuse(const std::string& fault) {
    if (payload_.fault.empty()) payload_.fault = fault;
    return true;
  }

  Payload& payload_;
  std::string key_ = "value";
  int depth_ = 0;
};

}  // namespace

const Value* Payload::find(std::string_view name) const {
  for (const auto& [key, value] : members) {
    if (key == name) return &value;
  }
  return nullptr;
}

Payload parse_payload(std::string_view text) {
  Payload payload;
  const std::string_view bare = trim(text);
  if (text.size() > kLargestCommand) {
    payload.fault = "the payload is over 4 KiB";
  } else if (!is_utf8(bare) || bare.find('\0') != std::string_view::npos) {
    payload.fault = "the payload is not text";
  } else if (bare.empty()) {
    payload.fault = "the payload is empty";
  } else if (bare.starts_with('{') || bare.starts_with('"')) {
    FlatReader reader(payload);
    nlohmann::json::sax_parse(bare, &reader);
  } else {
    payload.members.emplace_back("value", std::string(bare));
  }
  return payload;
}

}  // namespace f2m
