#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace f2m {

struct HttpRequest {
  using Query = std::map<std::string, std::string>;

  std::string method;
  std::string path;
  Query query;
};

struct HttpResponse {
  int status = 200;
  std::string content_type;
  std::string body;
};

/// `head` runs up to and including its empty line. Nothing if it is not HTTP.
std::optional<HttpRequest> parse_request(std::string_view head);
/// The status line and the headers, for a connection that closes after the body.
std::string response_head(const HttpResponse& response);

}  // namespace f2m
