#include "core/model/point.hpp"

#include <array>

namespace f2m {

std::string_view name_of(Table table) {
  return std::array{"coil", "discrete", "holding", "input", "status"}.at(static_cast<std::size_t>(table));
}

std::string_view name_of(Type type) {
  return std::array{"bool", "u16", "i16", "u32", "i32", "u64", "i64", "f32", "f64", "string", "hex", "datetime", "ipv4"}
      .at(static_cast<std::size_t>(type));
}

std::string_view name_of(Order order) {
  return std::array{"ABCD", "CDAB", "BADC", "DCBA"}.at(static_cast<std::size_t>(order));
}

}  // namespace f2m
