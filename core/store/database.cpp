#include "core/store/database.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <filesystem>

namespace f2m {

std::int64_t Database::Row::integer(int column) const { return sqlite3_column_int64(statement_, column); }

std::string Database::Row::text(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return bytes == nullptr ? "" : std::string(bytes, sqlite3_column_bytes(statement_, column));
}

Database Database::read_only(const std::string& path) {
  std::string uri = "file:";
  for (const char c : path) uri += fmt::format("%{:02X}", static_cast<unsigned char>(c));
  // With no log beside it the file is whole, and SQLite must be kept from making one.
  std::error_code error;
  const bool has_log = std::filesystem::file_size(path + "-wal", error) > 0 && !error;
  Database database(uri + (has_log ? "?vfs=unix-none" : "?immutable=1"), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
  sqlite3_db_config(database.connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  // This keeps the log's index in memory, and not in a file.
  database.run("PRAGMA locking_mode = EXCLUSIVE");
  return database;
}

Database::Database(const std::string& path) : Database(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE) {}

Database::Database(const std::string& name, int flags)
    : connection_(nullptr, sqlite3_close_v2), statement_(nullptr, sqlite3_finalize) {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(name.c_str(), &opened, flags, nullptr);
  connection_.reset(opened);
  check(status);
  sqlite3_busy_timeout(opened, 250);
}

void Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_DONE) return;
  // Our SQL is fixed, so a plain error means that a table is not what it should be.
  throw DatabaseError(sqlite3_errmsg(connection_.get()),
                      status == SQLITE_CORRUPT || status == SQLITE_NOTADB || status == SQLITE_ERROR);
}

void Database::run(const std::string& sql, std::initializer_list<Parameter> parameters,
                   const std::function<void(const Row&)>& each_row) {
  if (sql != sql_) {
    sqlite3_stmt* prepared = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &prepared, nullptr));
    statement_.reset(prepared);
    sql_ = sql;
  }
  sqlite3_stmt* statement = statement_.get();
  sqlite3_reset(statement);
  int position = 0;
  for (const Parameter& parameter : parameters) {
    const auto* text = std::get_if<std::string_view>(&parameter);
    check(text != nullptr
              ? sqlite3_bind_text(statement, ++position, text->data(), static_cast<int>(text->size()), nullptr)
              : sqlite3_bind_int64(statement, ++position, std::get<std::int64_t>(parameter)));
  }
  int status = SQLITE_OK;
  while ((status = sqlite3_step(statement)) == SQLITE_ROW) {
    if (each_row) each_row(Row(statement));
  }
  check(status);
}

std::int64_t Database::integer(const std::string& sql) {
  std::int64_t found = 0;
  run(sql, {}, [&](const Row& row) { found = row.integer(0); });
  return found;
}

void Database::transaction(const std::function<void()>& work) {
  run("BEGIN IMMEDIATE");
  try {
    work();
    run("COMMIT");
  } catch (...) {
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

}  // namespace f2m
