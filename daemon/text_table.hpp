#pragma once

#include <string>
#include <vector>

namespace f2m {

/// Rows of text in aligned columns. The first row is the heading.
class TextTable {
 public:
  explicit TextTable(std::vector<std::string> heading) { add(std::move(heading)); }

  void add(std::vector<std::string> row);
  std::string to_plain(std::string_view indent = "") const;
  std::string to_markdown() const;

 private:
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace f2m
