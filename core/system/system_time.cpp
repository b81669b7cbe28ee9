#include "core/system/system_time.hpp"

#include <fstream>

namespace f2m {

SystemTime::SystemTime() { std::ifstream("/proc/sys/kernel/random/boot_id") >> boot_id_; }

}  // namespace f2m
