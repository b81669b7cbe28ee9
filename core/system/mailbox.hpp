#pragma once

#include <condition_variable>
#include <mutex>
#include <vector>

#include "core/system/descriptor.hpp"

namespace f2m {

/// A bounded queue from any threads to one. It rings the reader's bell when it stops being empty.
template <typename T>
class Mailbox {
 public:
  Mailbox(const Bell& bell, std::size_t capacity) : bell_(bell), capacity_(capacity) {}

  /// False if it is full.
  bool offer(T item, std::size_t weight = 1) {
    std::unique_lock lock(mutex_);
    if (weight_ >= capacity_) return false;
    add(std::move(item), weight, lock);
    return true;
  }

  /// For the few items that must not be lost, from a thread that must not wait.
  void force(T item) {
    std::unique_lock lock(mutex_);
    add(std::move(item), 0, lock);
  }

  /// Waits for room.
  void push(T item, std::size_t weight = 1) {
    std::unique_lock lock(mutex_);
    room_.wait(lock, [this] { return weight_ < capacity_; });
    add(std::move(item), weight, lock);
  }

  /// Clear the bell first, or a ring may be lost.
  std::vector<T> take_all() {
    std::vector<T> taken;
    const std::lock_guard lock(mutex_);
    taken.swap(items_);
    weight_ = 0;
    room_.notify_all();
    return taken;
  }

 private:
  void add(T item, std::size_t weight, std::unique_lock<std::mutex>& lock) {
    const bool was_empty = items_.empty();
    items_.push_back(std::move(item));
    weight_ += weight;
    lock.unlock();
    if (was_empty) bell_.ring();
  }

  const Bell& bell_;
  std::size_t capacity_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::vector<T> items_;
  std::size_t weight_ = 0;
};

}  // namespace f2m
