#pragma once

#include <string_view>

/// Home Assistant rejects a whole entity for a device class that does not fit it.
namespace f2m::homeassistant {

/// The device class that a unit implies. Empty if it implies none.
std::string_view class_of_unit(std::string_view unit);

/// Whether a number with this unit can have this class.
bool unit_fits(std::string_view device_class, std::string_view unit);
bool is_binary_class(std::string_view device_class);
bool is_switch_class(std::string_view device_class);
bool is_button_class(std::string_view device_class);
/// Those of amounts that add up. They cannot have the state class `measurement`.
bool is_cumulative_class(std::string_view device_class);

}  // namespace f2m::homeassistant
