#include "core/config/read_presentation.hpp"

#include <fmt/core.h>

#include "core/config/keys.hpp"
#include "core/homeassistant/units.hpp"
#include "core/model/text.hpp"

namespace f2m {
namespace {

/// The first name, "none", gives an empty text.
std::optional<std::string> name_or_none(const Field& field, Names names) {
  const auto index = field.choice(names);
  return index ? std::optional(std::string(*index == 0 ? "" : names[*index])) : std::nullopt;
}

bool class_fits(const std::string& name, const Point* point) {
  if (name.empty()) return true;
  if (point == nullptr) return homeassistant::is_button_class(name);
  if (point->encoding.type == Type::Bool)
    return homeassistant::is_binary_class(name) || homeassistant::is_switch_class(name);
  return point->encoding.is_number() && homeassistant::unit_fits(name, point->unit);
}

}  // namespace

Shared<Presentation> read_presentation(const Layers& fields, const Point* point) {
  const Layers look = fields.nested("ha");
  if (look.maps().empty()) return {};
  for (const Field& map : look.maps()) map.with_keys(keys::kPresentation);
  Presentation presentation{
      .device_class = look["device_class"].id(),
      .state_class = name_or_none(look["state_class"], keys::list("none", "measurement", "total", "total_increasing")),
      .precision = look["precision"].integer<int>(0, 10),
      .category = name_or_none(look["category"], keys::list("none", "config", "diagnostic")).value_or(""),
      .icon = look["icon"].text().value_or(""),
      .enabled = look["enabled"].boolean().value_or(true)};
  if (auto& name = presentation.device_class) *name = equal_ignoring_case(*name, "none") ? "" : to_lower(*name);
  if (look["icon"] && presentation.icon.find(':') == std::string::npos)
    look["icon"].fail("expected an icon such as mdi:pump");
  if (presentation.device_class && !class_fits(*presentation.device_class, point)) {
    look["device_class"].warn(
        fmt::format("{} is no device class that is known to fit here, so it is not used: check its spelling, and the "
                    "point's type and unit",
                    quote(*presentation.device_class)));
    presentation.device_class.reset();
  }
  return presentation;
}

}  // namespace f2m
