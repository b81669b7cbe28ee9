#include "daemon/sim/can/boards.hpp"

#include "daemon/sim/can/foreign.hpp"

namespace f2m::sim::can {
namespace {

constexpr std::size_t kRegisterSize = 2;
constexpr std::size_t kFullSize = 6;
constexpr Function kUnknownFunction{0};

Bytes reply_data(const Frame& asked, const Bytes& pdu) {
  if (is_refusal(pdu)) return {pdu[1]};
  Bytes data = asked.data;
  if (data.size() == kRegisterSize) data.insert(data.end(), pdu.begin() + 2, pdu.end());
  return data;
}

}  // namespace

void Boards::receive(const Frame& frame) {
  const Header header = Header::of(frame);
  if (!frame.extended || frame.remote || header.prefix != Header::kPrefix || header.source == 0) return;
  const Instant now = Clock::now();
  const Request request = request_in(frame);
  if (busy_.contains(header.destination)) {
    bus_.journal().record(now, header.destination, request, Outcome::Busy);
  } else if (const auto reply = bus_.serve(header.destination, request, {.time = now})) {
    schedule(frame, *reply, now);
  }
}

/// The model speaks RS485, so the fields are as they would be there. The PDU keeps the frame's function and register.
Request Boards::request_in(const Frame& frame) const {
  const std::uint8_t code = Header::of(frame).function;
  const std::uint16_t number = frame.data.size() >= kRegisterSize ? word_at(frame.data, 0) : 0;
  Bytes pdu{code};
  append_word(pdu, number);
  append_word(pdu, 2);

  Request request(pdu);
  request.start = static_cast<std::uint16_t>(number - 1);
  request.count = 2;
  request.values.clear();
  if (frame.data.size() == kFullSize) request.values = {word_at(frame.data, 2), word_at(frame.data, 4)};
  if (Function{code} == Function::ReadInputRegisters) {
    request.well_formed = frame.data.size() == kRegisterSize;
  } else {
    request.function = Function{code} == write_function_ ? Function::WriteRegisters : kUnknownFunction;
    request.well_formed = frame.data.size() == kFullSize;
  }
  return request;
}

void Boards::schedule(const Frame& asked, const Reply& reply, Instant now) {
  const Header to_board = Header::of(asked);
  Frame frame{Header{.function = reply.pdu[0], .destination = to_board.source, .source = reply.address}.id(),
              reply_data(asked, reply.pdu)};
  const auto struck_by = [&](FaultKind kind) { return reply.fault && reply.fault->kind == kind; };
  const Instant due = now + reply.delay;

  // A controller drops a frame whose checksum is bad.
  if (struck_by(FaultKind::BadChecksum) || struck_by(FaultKind::Close)) return;
  if (struck_by(FaultKind::CutShort)) frame.data.resize(frame.data.size() / 2);
  if (foreign_traffic_) {
    for (Frame& foreign : foreign_frames(frame)) outgoing_.emplace(due, Outgoing{std::move(foreign)});
  }
  // A master cannot know that a late reply is still to come, so asking again is no violation.
  if (struck_by(FaultKind::Late)) {
    outgoing_.emplace(due, Outgoing{frame});
    return;
  }
  outgoing_.emplace(due, Outgoing{frame, to_board.destination});
  if (struck_by(FaultKind::Twice)) outgoing_.emplace(due + reply.fault->delay, Outgoing{frame});
  busy_.insert(to_board.destination);
  bus_.journal().note_open_requests(busy_.size());
}

std::vector<Frame> Boards::take_due() {
  std::vector<Frame> frames;
  for (const Instant now = Clock::now(); next_deadline() <= now;) {
    Outgoing due = std::move(outgoing_.extract(outgoing_.begin()).mapped());
    if (due.frees) busy_.erase(*due.frees);
    frames.push_back(std::move(due.frame));
  }
  return frames;
}

void Boards::drop_replies() {
  outgoing_.clear();
  busy_.clear();
}

}  // namespace f2m::sim::can
