#pragma once

#include <string_view>

namespace f2m::homeassistant {

/// The device class that a unit implies. Empty if it implies none.
std::string_view class_of_unit(std::string_view unit);

/// False if Home Assistant would reject an entity with this class and unit. Classes that are unknown here pass.
bool unit_fits(std::string_view device_class, std::string_view unit);

}  // namespace f2m::homeassistant
