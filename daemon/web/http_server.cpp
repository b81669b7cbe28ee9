#include "daemon/web/http_server.hpp"

#include <httplib.h>
#include <sys/resource.h>

#include <semaphore>

#include "core/system/descriptor.hpp"

namespace f2m {
namespace {

constexpr std::size_t kWorkers = 8;
constexpr std::ptrdiff_t kMostConnections = 32;
constexpr std::size_t kLargestRequest = 8192;
constexpr Duration kRequestTime = 2s;
constexpr Duration kResponseTime = 10s;

/// cpp-httplib limits each read, but not how many a client may dribble, nor how long its headers grow.
class BoundedStream final : public httplib::Stream {
 public:
  BoundedStream(int socket, const Bell& cancel) : socket_(socket), cancel_(cancel) {}

  bool is_readable() const override { return await(POLLIN, kRequestTime); }
  bool is_writable() const override { return await(POLLOUT, kResponseTime); }
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  socket_t socket() const override { return socket_; }

  // It asks for a byte at a time.
  ssize_t read(char* into, size_t size) override {
    if (taken_ == received_) {
      const ssize_t more = received_ < request_.size() && is_readable()
                               ? recv(socket_, request_.data() + received_, request_.size() - received_, MSG_DONTWAIT)
                               : -1;
      if (more <= 0) return -1;
      received_ += more;
    }
    size = std::min(size, received_ - taken_);
    std::copy_n(request_.data() + std::exchange(taken_, taken_ + size), size, into);
    return static_cast<ssize_t>(size);
  }

  ssize_t write(const char* from, size_t size) override {
    for (std::size_t sent = 0; sent < size;) {
      const ssize_t more = is_writable() ? send(socket_, from + sent, size - sent, MSG_DONTWAIT | MSG_NOSIGNAL) : -1;
      if (more <= 0) return -1;
      sent += more;
    }
    return static_cast<ssize_t>(size);
  }

 private:
  bool await(short event, Duration allowance) const {
    std::array<pollfd, 2> watched{{{socket_, event, 0}, {cancel_.fd(), POLLIN, 0}}};
    return Clock::now() < started_ + allowance && wait_until(watched, started_ + allowance) && watched[1].revents == 0;
  }

  int socket_;
  const Bell& cancel_;
  Instant started_ = Clock::now();
  std::array<char, kLargestRequest> request_{};
  std::size_t received_ = 0;
  std::size_t taken_ = 0;
};

/// Stops accepting while it is full, where the library's own queue would grow for ever.
class BoundedPool final : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> job) override {
    room_.acquire();
    pool_.enqueue([this, job = std::move(job)] {
      job();
      room_.release();
    });
  }
  void shutdown() override { pool_.shutdown(); }

 private:
  std::counting_semaphore<kMostConnections> room_{kMostConnections};
  httplib::ThreadPool pool_{kWorkers};
};

}  // namespace

class HttpServer::Listener final : private httplib::Server {
 public:
  Listener(const std::string& host, std::uint16_t port, HttpServer::Handler handler)
      : handler_(std::move(handler)), port_(port) {
    new_task_queue = [] { return new BoundedPool; };
    // The default, SO_REUSEPORT, would let a second daemon share the port unnoticed.
    set_socket_options([](socket_t socket) {
      const int on = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
    set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
      respond(request, response);
      return HandlerResponse::Handled;
    });
    if (port == 0 ? (port_ = bind_to_any_port(host)) < 0 : !bind_to_port(host, port))
      throw std::runtime_error(error_text(errno));
    // The library's own backlog of 5 makes a browser's next connection wait a second.
    ::listen(svr_sock_, 128);
    thread_ = std::jthread([this] {
      // Its workers inherit this, so that pages never take the processor from polling.
      setpriority(PRIO_PROCESS, gettid(), 10);
      listen_after_bind();
      has_ended_ = true;
    });
  }

  ~Listener() override {
    cancel_.ring();
    // stop() does nothing until the thread has begun to listen.
    while (!is_running() && !has_ended_) std::this_thread::sleep_for(1ms);
    stop();
  }

  int port() const { return port_; }

 private:
  /// One request a connection, so that no idle client holds a worker.
  bool process_and_close_socket(socket_t socket) override {
    const Descriptor owned(socket);
    BoundedStream stream(socket, cancel_);
    bool was_closed = false;
    return process_request(stream, true, was_closed, [](httplib::Request& request) {
      // Either would let a small request cost much.
      request.ranges.clear();
      request.headers.erase("Accept-Encoding");
    });
  }

  void respond(const httplib::Request& request, httplib::Response& response) const {
    const bool is_read = request.method == "GET" || request.method == "HEAD";
    HttpResponse answer = is_read ? handler_(request.path, {request.params.begin(), request.params.end()})
                                  : HttpResponse{405, "text/plain", "This server is read-only.\n"};
    response.status = answer.status;
    response.body = std::move(answer.body);
    response.set_header("Content-Type", answer.content_type + "; charset=utf-8");
    response.set_header("Cache-Control", "no-store");
    response.set_header("X-Content-Type-Options", "nosniff");
    response.set_header(
        "Content-Security-Policy",
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:");
    if (!is_read) response.set_header("Allow", "GET, HEAD");
  }

  HttpServer::Handler handler_;
  int port_;
  Bell cancel_;
  std::atomic<bool> has_ended_ = false;
  std::jthread thread_;
};

HttpServer::HttpServer(const std::string& host, std::uint16_t port, Handler handler)
    : listener_(std::make_unique<Listener>(host, port, std::move(handler))) {}

HttpServer::~HttpServer() = default;

std::uint16_t HttpServer::port() const { return static_cast<std::uint16_t>(listener_->port()); }

}  // namespace f2m
