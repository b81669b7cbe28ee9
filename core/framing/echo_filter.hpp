#pragma once

#include "core/model/bytes.hpp"

namespace f2m {

/// Takes our own frame out of what an echoing adapter returns. It also learns of an echo that nobody declared.
class EchoFilter {
 public:
  explicit EchoFilter(bool declared) : echoes_(declared) {}

  /// `reply_repeats_it` is true for a request whose proper answer is a copy of it, and so proves no echo.
  void begin(ByteView frame, bool reply_repeats_it);
  /// The part of `bytes` that is not the echo. Once echoes() turns true, what was let through before was echo.
  Bytes feed(ByteView bytes);

  bool echoes() const { return echoes_; }
  /// The echo that should come has not.
  bool is_overdue() const { return echoes_ && watching_; }
  /// All that was let through may yet prove to be the start of an echo.
  bool is_in_doubt() const;

 private:
  bool echoes_;
  bool watching_ = false;
  Bytes sent_;
  Bytes seen_;
};

}  // namespace f2m
