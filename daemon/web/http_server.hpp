#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace f2m {

struct HttpResponse {
  int status = 200;
  std::string content_type;
  std::string body;
};

/// Serves GET alone, with a bound on what any client can take of threads, time and memory. All of cpp-httplib lies
/// behind this.
class HttpServer {
 public:
  using Query = std::map<std::string, std::string>;
  using Handler = std::function<HttpResponse(const std::string& path, const Query& query)>;

  /// Throws std::runtime_error if it cannot listen. `handler` is called from several threads.
  HttpServer(const std::string& host, std::uint16_t port, Handler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  std::uint16_t port() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace f2m
