#pragma once

#include "core/model/bytes.hpp"
#include "core/model/point.hpp"

namespace f2m {

/// The registers that hold `value`, rounded to the nearest step. A value in some bits of its registers takes the other
/// bits from `present`, or zeros if that is empty. Throws CommandFailure if the value does not fit.
Words encode(const Encoding& encoding, const Value& value, WordView present = {});

/// `value` as the device will report it once it is written.
Value as_stored(const Encoding& encoding, const Value& value);
/// For a point that is written at another scale than it is read.
Encoding write_encoding(Encoding encoding, const WriteRule& rule);
/// What a writable point reads once it is set to this value.
Value as_written(const Point& point, const Value& value);

}  // namespace f2m
