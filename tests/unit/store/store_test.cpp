#include "core/store/store.hpp"

#include <fstream>

#include "tests/unit/support/fixtures.hpp"
#include "tests/unit/support/temp_folder.hpp"

namespace f2m::test {

TEST_CASE("facts outlive the store, stay text, and belong to one base topic") {
  const TempFolder folder;
  const std::string odd("'); DROP TABLE facts; --\0é", 27);
  {
    Store store(folder.path + "/new", "site/a");
    CHECK_FALSE(store.exists());
    store.remember(odd, odd);
    store.remember("gone", "1");
    store.forget("gone");
  }
  Store store(folder.path + "/new", "site/a");
  CHECK(store.recall(odd) == odd);
  CHECK_FALSE(store.recall("gone"));
  CHECK_FALSE(Store(folder.path + "/new", "site/b").recall(odd));
}

TEST_CASE("a damaged store is set aside, not deleted") {
  const TempFolder folder;
  std::ofstream(folder.path + "/x.sqlite") << std::string(5000, 'j');
  Store(folder.path, "x").remember("k", "v");
  CHECK(Store(folder.path, "x").recall("k") == "v");
  int kept = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder.path)) {
    if (has(file.path().string(), "damaged") && file.file_size() == 5000) ++kept;
  }
  CHECK(kept == 1);
}

TEST_CASE("a store from a later release is left alone") {
  const TempFolder folder;
  Database(folder.path + "/x.sqlite").run("PRAGMA user_version = 99");
  Store store(folder.path, "x");
  store.remember("k", "v");
  CHECK(store.recall("k") == "v");
  CHECK(has(store.fault(), "later"));
  CHECK(Database(folder.path + "/x.sqlite").integer("SELECT count(*) FROM sqlite_master") == 0);
}

TEST_CASE("what could not be written is written once the disk works") {
  const TempFolder folder;
  std::ofstream(folder.path + "/state") << "a file where the folder should be";
  Store store(folder.path + "/state", "x");
  store.remember("first", "1");
  CHECK_FALSE(store.fault().empty());
  std::filesystem::remove(folder.path + "/state");
  store.remember("second", "2");
  CHECK(Store(folder.path + "/state", "x").recall("first") == "1");
}

}  // namespace f2m::test
