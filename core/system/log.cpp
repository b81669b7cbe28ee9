#include "core/system/log.hpp"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/model/text.hpp"

namespace f2m::log {
namespace {

spdlog::level::level_enum to_spdlog(Level level) {
  switch (level) {
    case Level::Debug: return spdlog::level::debug;
    case Level::Info: return spdlog::level::info;
    case Level::Warning: return spdlog::level::warn;
    case Level::Silent: return spdlog::level::off;
    case Level::Error: break;
  }
  return spdlog::level::err;
}

bool goes_to_journal() {
  static const bool is_journal = [] {
    const char* stream = secure_getenv("JOURNAL_STREAM");
    struct stat status {};
    return stream != nullptr && fstat(STDERR_FILENO, &status) == 0 &&
           fmt::format("{}:{}", status.st_dev, status.st_ino) == stream;
  }();
  return is_journal;
}

std::string with_priority(Level level, std::string_view line) {
  if (!goes_to_journal()) return printable(line);
  return fmt::format("<{}>{}", "7643"[static_cast<std::size_t>(level)], printable(line));
}

}  // namespace

void write_bare(Level level, std::string_view line) { fmt::print(stderr, "{}\n", with_priority(level, line)); }

void start(Level level) {
  auto logger = std::make_shared<spdlog::logger>("field2mqtt", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
  logger->set_pattern(goes_to_journal() ? "%v" : "%Y-%m-%d %H:%M:%S.%e %^%-7l%$ %v");
  logger->set_level(to_spdlog(level));
  spdlog::set_default_logger(std::move(logger));
}

void write(Level level, std::string_view line) {
  spdlog::logger& logger = *spdlog::default_logger_raw();
  if (logger.should_log(to_spdlog(level)))
    logger.log(to_spdlog(level), spdlog::string_view_t(with_priority(level, line)));
}

}  // namespace f2m::log
