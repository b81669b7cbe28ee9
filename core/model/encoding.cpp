#include "core/model/encoding.hpp"

#include <set>

namespace f2m {

std::vector<std::string_view> texts_of(const Labels& labels) {
  std::vector<std::string_view> texts;
  std::set<std::string_view> seen;
  for (const Label& label : labels) {
    if (seen.insert(label.text).second) texts.emplace_back(label.text);
  }
  return texts;
}

}  // namespace f2m
