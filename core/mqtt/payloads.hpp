#pragma once

#include "core/model/json.hpp"
#include "core/model/report.hpp"

namespace f2m {

/// `time` is already formatted, since a poll's measurements share it.
void write_measurement(JsonWriter& json, const Point& point, const Measurement& measurement, std::string_view time);
std::string measurement_json(const Point& point, const Measurement& measurement, std::string_view time);
/// One object, from point id to measurement.
std::string readings_json(const Readings& readings, std::string_view time);
/// Empty if it is bad.
std::string plain_value(const Measurement& measurement);
std::string refusal_json(const Result& result, std::string_view time);
std::string result_json(const Result& result);
std::string event_json(const Event& event, std::string_view time);
std::string info_json(const Device& device, const std::optional<Identity>& identity);

}  // namespace f2m
