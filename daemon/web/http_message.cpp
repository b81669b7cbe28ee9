// The only file that includes Boost.Beast, which is slow to compile.
#include "daemon/web/http_message.hpp"

#include <fmt/core.h>

#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>

#include "core/model/text.hpp"

namespace f2m {
namespace {

namespace http = boost::beast::http;

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_escape = text[i] == '%' && i + 2 < text.size();
    const auto code = is_escape ? parse_unsigned(fmt::format("0x{}", text.substr(i + 1, 2))) : std::nullopt;
    decoded += code ? static_cast<char>(*code) : text[i] == '+' ? ' ' : text[i];
    if (code) i += 2;
  }
  return decoded;
}

std::pair<std::string_view, std::string_view> cut_at(std::string_view text, char separator) {
  const std::size_t at = text.find(separator);
  return {text.substr(0, at), at == std::string_view::npos ? "" : text.substr(at + 1)};
}

std::string_view viewed(boost::beast::string_view text) { return {text.data(), text.size()}; }

}  // namespace

std::optional<HttpRequest> parse_request(std::string_view head) {
  http::request_parser<http::empty_body> parser;
  boost::beast::error_code error;
  parser.put(boost::asio::const_buffer(head.data(), head.size()), error);
  if (error || !parser.is_header_done()) return std::nullopt;
  const auto [path, query] = cut_at(viewed(parser.get().target()), '?');
  HttpRequest request{std::string(viewed(parser.get().method_string())), percent_decoded(path)};
  for (const std::string_view pair : split(query, '&')) {
    const auto [name, value] = cut_at(pair, '=');
    request.query.emplace(percent_decoded(name), percent_decoded(value));
  }
  return request;
}

std::string response_head(const HttpResponse& response) {
  return fmt::format(
      "HTTP/1.1 {} {}\r\n"
      "Content-Type: {}; charset=utf-8\r\n"
      "Content-Length: {}\r\n"
      "Allow: GET, HEAD\r\n"
      "Cache-Control: no-store\r\n"
      "Connection: close\r\n"
      "X-Content-Type-Options: nosniff\r\n"
      "Content-Security-Policy: default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
      "connect-src 'self'; img-src data:\r\n\r\n",
      response.status, viewed(http::obsolete_reason(http::int_to_status(response.status))), response.content_type,
      response.body.size());
}

}  // namespace f2m
