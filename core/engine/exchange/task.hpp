#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace f2m {

template <typename T>
struct TaskValue {
  void return_value(T given) { value.emplace(std::move(given)); }
  T take() { return std::move(*value); }

  std::optional<T> value;
};

template <>
struct TaskValue<void> {
  void return_void() {}
  void take() {}
};

/// A coroutine that begins when it is awaited, and gives its value or its exception to the one that awaits it.
///
/// GCC 12 miscompiles a co_await inside a condition, or beside a braced temporary that has a destructor. So each
/// co_await stands in a statement of its own, and such arguments are named first.
template <typename T = void>
class [[nodiscard]] Task {
 public:
  struct promise_type : TaskValue<T> {
    struct ResumeCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> ended) noexcept {
        return ended.promise().caller;
      }
    };

    Task get_return_object() { return Task(std::coroutine_handle<promise_type>::from_promise(*this)); }
    std::suspend_always initial_suspend() { return {}; }
    ResumeCaller final_suspend() noexcept { return {}; }
    void unhandled_exception() { failure = std::current_exception(); }

    std::coroutine_handle<> caller = std::noop_coroutine();
    std::exception_ptr failure;
  };

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

  /// For the outermost task, which nothing awaits.
  std::coroutine_handle<> handle() const { return handle_; }

  bool await_ready() const { return false; }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) {
    handle_.promise().caller = caller;
    return handle_;
  }
  T await_resume() {
    if (handle_.promise().failure) std::rethrow_exception(handle_.promise().failure);
    return handle_.promise().take();
  }

 private:
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

}  // namespace f2m
