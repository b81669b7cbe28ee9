#pragma once

#include <string_view>

/// Home Assistant rejects a whole entity for a device class that does not fit it.
namespace f2m::homeassistant {

/// A unit as Home Assistant spells it. One that it does not know stays as it is.
std::string_view spelling_of(std::string_view unit);

/// The device class that a unit implies. Empty if it implies none.
std::string_view class_of_unit(std::string_view unit);

/// Whether a number with this unit can have this class.
bool unit_fits(std::string_view device_class, std::string_view unit);
/// Whether a sensor can have both. Either may be empty.
bool state_class_fits(std::string_view device_class, std::string_view state_class);
bool is_binary_class(std::string_view device_class);
bool is_switch_class(std::string_view device_class);
bool is_button_class(std::string_view device_class);

}  // namespace f2m::homeassistant
