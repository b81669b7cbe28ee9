#include "core/store/backlog.hpp"

#include <fstream>

#include "tests/unit/support/fixtures.hpp"
#include "tests/unit/support/temp_folder.hpp"

namespace f2m::test {
namespace {

constexpr std::uint64_t kMebibyte = 1U << 20U;

void add(Backlog& backlog, int first, int last) {
  for (int n = first; n <= last; ++n) backlog.add({std::string(100, 't'), std::to_string(n)}, Instant());
}

/// The first and last number of all that waits, after checking that none between is missing.
std::pair<int, int> deliver_all(Backlog& backlog) {
  std::pair<int, int> ends{0, 0};
  bool in_order = true;
  for (Backlog::Batch batch; !(batch = backlog.take_batch(Instant())).items.empty(); batch.on_delivered()) {
    for (const Backlog::Item& item : batch.items) {
      const int n = std::stoi(item.payload);
      in_order = in_order && (ends.first == 0 || n == ends.second + 1);
      ends = {ends.first == 0 ? n : ends.first, n};
    }
  }
  CHECK(in_order);
  return ends;
}

}  // namespace

TEST_CASE("the backlog outlives the process, and gives what was not delivered again") {
  const TempFolder folder;
  {
    Store store(folder.path, "x");
    Backlog backlog(store, kMebibyte);
    add(backlog, 1, 300);
    backlog.flush(Instant());
  }
  Store store(folder.path, "x");
  Backlog backlog(store, kMebibyte);
  add(backlog, 301, 310);
  CHECK(backlog.size() == 310);
  backlog.take_batch(Instant()).on_delivered();
  backlog.take_batch(Instant());
  backlog.rewind();
  CHECK(deliver_all(backlog) == std::pair(129, 310));
  backlog.flush(Instant());
  CHECK(Backlog(store, kMebibyte).size() == 0);
}

TEST_CASE("past its capacity the oldest go, and are counted") {
  const TempFolder folder;
  Store store(folder.path, "x");
  Backlog backlog(store, kMebibyte / 8);
  add(backlog, 1, 5000);
  backlog.flush(Instant());
  CHECK(backlog.size() > 700);
  CHECK(backlog.size() + backlog.dropped() == 5000);
  CHECK(Backlog(store, kMebibyte).dropped() == backlog.dropped());
  CHECK(deliver_all(backlog) == std::pair(static_cast<int>(backlog.dropped()) + 1, 5000));
}

TEST_CASE("with no disk, the backlog goes on in memory") {
  const TempFolder folder;
  std::ofstream(folder.path + "/state") << "a file where the folder should be";
  Store store(folder.path + "/state", "x");
  Backlog backlog(store, kMebibyte / 8);
  add(backlog, 1, 5000);
  backlog.flush(Instant());
  CHECK(backlog.dropped() > 0);
  CHECK(deliver_all(backlog) == std::pair(static_cast<int>(backlog.dropped()) + 1, 5000));
}

TEST_CASE("a checkpoint is remembered only once its message is safe") {
  const TempFolder folder;
  Store store(folder.path, "x");
  Backlog backlog(store, kMebibyte);
  backlog.add({"t", "1", {"place", "here"}}, Instant());
  CHECK_FALSE(store.recall("place"));
  backlog.flush(Instant());
  CHECK(store.recall("place") == "here");
}

}  // namespace f2m::test
