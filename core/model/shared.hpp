#pragma once

#include <memory>

namespace f2m {

/// An optional, immutable value on the heap. It keeps rarely used parts out of a point, and compares by value.
template <typename T>
class Shared {
 public:
  Shared() = default;
  Shared(T value) : value_(std::make_shared<const T>(std::move(value))) {}

  explicit operator bool() const { return value_ != nullptr; }
  const T& operator*() const { return *value_; }
  const T* operator->() const { return value_.get(); }
  bool operator==(const Shared& other) const { return value_ == other.value_ || (*this && other && **this == *other); }

 private:
  std::shared_ptr<const T> value_;
};

}  // namespace f2m
