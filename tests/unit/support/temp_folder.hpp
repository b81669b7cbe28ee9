#pragma once

#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace f2m::test {

struct TempFolder {
  TempFolder() {
    if (mkdtemp(path.data()) == nullptr) throw std::runtime_error("cannot make " + path);
  }
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder() { std::filesystem::remove_all(path); }

  std::string path = std::filesystem::temp_directory_path() / "field2mqtt-XXXXXX";
};

}  // namespace f2m::test
