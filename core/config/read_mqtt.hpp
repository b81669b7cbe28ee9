#pragma once

#include "core/config/files.hpp"
#include "core/model/config.hpp"

namespace f2m {

MqttSettings read_mqtt(const Field& field, const Files& files);

}  // namespace f2m
