#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>

struct sqlite3;
struct sqlite3_stmt;

namespace f2m {

struct DatabaseError : std::runtime_error {
  DatabaseError(const std::string& message, bool damaged) : std::runtime_error(message), is_damage(damaged) {}
  bool is_damage;
};

/// One SQLite connection. Every call throws DatabaseError. Text reaches SQL only as a parameter.
class Database {
 public:
  using Parameter = std::variant<std::int64_t, std::string_view>;

  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    std::int64_t integer(int column) const;
    std::string text(int column) const;

   private:
    sqlite3_stmt* statement_;
  };

  explicit Database(const std::string& path);
  /// Takes no lock and writes nothing, so it is safe only while no other process writes.
  static Database read_only(const std::string& path);

  void run(const std::string& sql, std::initializer_list<Parameter> parameters = {},
           const std::function<void(const Row&)>& each_row = {});
  std::int64_t integer(const std::string& sql);
  /// All of `work`, or none of it.
  void transaction(const std::function<void()>& work);

 private:
  Database(const std::string& name, int flags);
  void check(int status) const;

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  // The last statement is kept, since a batch runs the same one many times.
  std::string sql_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

}  // namespace f2m
