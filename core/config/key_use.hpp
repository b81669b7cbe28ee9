#pragma once

#include <map>

#include "core/config/field.hpp"
#include "core/model/point.hpp"

namespace f2m {

/// Finds the keys that have no effect on any of the points that they stand for. One in `defaults` or in a pattern need
/// only apply to some.
class KeyUse {
 public:
  void note(const Layers& fields, const Point& point);
  void warn_of_unused() const;

 private:
  struct Use {
    Field field;
    std::string why_not;  // empty once it has applied
  };

  void note(const Field& field, std::string_view key, std::string_view why_not);

  std::map<Field::Place, Use> uses_;
};

}  // namespace f2m
