#include "daemon/web/http_server.hpp"

#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "core/system/log.hpp"

namespace f2m {
namespace {

constexpr std::size_t kMostConnections = 32;
/// A response is held whole, and that of a large site has megabytes.
constexpr std::ptrdiff_t kMostResponses = 8;
constexpr std::size_t kLargestRequest = 8192;
constexpr Duration kRequestTime = 2s;
constexpr Duration kResponseTime = 10s;
constexpr Duration kPauseWithoutDescriptors = 100ms;
constexpr std::string_view kEndOfHead = "\r\n\r\n";

}  // namespace

Instant HttpServer::Client::deadline() const {
  return accepted + (stage == Stage::Asking ? kRequestTime : kResponseTime);
}

void HttpServer::Client::receive() {
  std::array<char, kLargestRequest> buffer{};
  const ssize_t size = recv(socket.get(), buffer.data(), buffer.size() - text.size(), 0);
  if (size < 0 && errno == EAGAIN) return;
  if (size <= 0) return socket.close();
  text.append(buffer.data(), size);
  if (text.size() == kLargestRequest || text.find(kEndOfHead) != std::string::npos) stage = Stage::Waiting;
}

void HttpServer::Client::transmit() {
  const ssize_t size = send(socket.get(), text.data() + sent, text.size() - sent, MSG_NOSIGNAL);
  if (size < 0 && errno == EAGAIN) return;
  if (size < 0 || (sent += size) == text.size()) socket.close();
}

HttpServer::HttpServer(const std::string& host, std::uint16_t port, Handler handler)
    : listener_(host, port),
      handler_(std::move(handler)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void HttpServer::run(const std::stop_token& stop) {
  prctl(PR_SET_NAME, "status page");
  // Pages must never take the processor from polling.
  setpriority(PRIO_PROCESS, gettid(), 10);
  const std::stop_callback wake(stop, [this] { stop_bell_.ring(); });
  while (!stop.stop_requested()) {
    const bool is_paused = Clock::now() < accepts_from_;
    Instant deadline = is_paused ? accepts_from_ : kNever;
    std::vector<pollfd> watched;
    for (const Client& client : clients_) {
      const int fd = client.stage == Client::Stage::Waiting ? -1 : client.socket.get();
      watched.push_back({fd, client.stage == Client::Stage::Asking ? short{POLLIN} : short{POLLOUT}, 0});
      deadline = std::min(deadline, client.deadline());
    }
    watched.push_back({stop_bell_.fd(), POLLIN, 0});
    watched.push_back({!is_paused && clients_.size() < kMostConnections ? listener_.fd() : -1, POLLIN, 0});
    wait_until(watched, deadline);

    for (std::size_t i = 0; i < clients_.size(); ++i) {
      Client& client = clients_[i];
      if (watched[i].revents != 0) client.stage == Client::Stage::Asking ? client.receive() : client.transmit();
    }
    std::erase_if(clients_,
                  [now = Clock::now()](const Client& each) { return !each.socket || now >= each.deadline(); });
    answer_waiting();
    if (watched.back().revents != 0) accept_client();
  }
}

void HttpServer::accept_client() {
  if (Descriptor socket = listener_.accept()) {
    clients_.push_back({std::move(socket), Clock::now()});
  } else if (errno != EAGAIN && errno != ECONNABORTED) {
    accepts_from_ = Clock::now() + kPauseWithoutDescriptors;
  }
}

/// One at a time, so that the thread soon sees a stop. A client that has just been answered can always take a first
/// part, which brings the loop back here for the next.
void HttpServer::answer_waiting() {
  if (std::ranges::count(clients_, Client::Stage::Taking, &Client::stage) >= kMostResponses) return;
  const auto next = std::ranges::find(clients_, Client::Stage::Waiting, &Client::stage);
  if (next == clients_.end()) return;
  next->text = response_to(next->text);
  next->stage = Client::Stage::Taking;
}

std::string HttpServer::response_to(std::string_view head) const {
  const std::optional<HttpRequest> request = parse_request(head);
  HttpResponse response{400, "text/plain", "This request is not HTTP, or is too long.\n"};
  if (request && request->method != "GET" && request->method != "HEAD") {
    response = {405, "text/plain", "This server is read-only.\n"};
  } else if (request) {
    try {
      response = handler_(*request);
    } catch (const std::exception& error) {
      log::error("status page: cannot make a response ({})", error.what());
      response = {500, "text/plain", "The response could not be made. The log says why.\n"};
    }
  }
  return request && request->method == "HEAD" ? response_head(response) : response_head(response) + response.body;
}

}  // namespace f2m
