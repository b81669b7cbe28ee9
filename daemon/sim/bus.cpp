#include "daemon/sim/bus.hpp"

namespace f2m::sim {
namespace {

constexpr std::uint8_t kBroadcast = 0;

std::optional<Bytes> answer(Model& model, const Request& request, const std::optional<Fault>& fault, Instant now) {
  if (!fault) return model.answer(request, now);
  switch (fault->kind) {
    case FaultKind::Silent: return std::nullopt;
    case FaultKind::Exception: return refuse(request, fault->code);
    case FaultKind::IgnoreWrite: return acknowledge(request);
    case FaultKind::LostReply: model.answer(request, now); return std::nullopt;
    case FaultKind::ExceptionAfter: model.answer(request, now); return refuse(request, fault->code);
    // What is sent for it is the end of the connection, and never these bytes.
    case FaultKind::Close: return refuse(request, fault->code);
    default: return model.answer(request, now);
  }
}

bool in_tune(const Device& device, const Arrival& arrival) { return !arrival.baud || arrival.baud == device.line.baud; }

Outcome outcome_of(const std::optional<Bytes>& pdu) {
  if (!pdu) return Outcome::Unanswered;
  return is_refusal(*pdu) ? Outcome::Refused : Outcome::Answered;
}

}  // namespace

void Bus::add(Device device) {
  const std::uint8_t address = device.address;
  if (!devices_.emplace(address, std::move(device)).second) {
    throw std::invalid_argument("two devices have address " + std::to_string(address));
  }
}

Device& Bus::device(std::uint8_t address) {
  const auto found = devices_.find(address);
  if (found == devices_.end()) throw std::invalid_argument("no device has address " + std::to_string(address));
  return found->second;
}

std::optional<Reply> Bus::serve(std::uint8_t address, const Request& request, const Arrival& arrival) {
  const auto record = [&](Outcome outcome) { journal_.record(arrival.time, address, request, outcome); };
  if (address == kBroadcast) {
    broadcast(request, arrival);
    record(Outcome::Unanswered);
    return std::nullopt;
  }
  if (!devices_.contains(address)) {
    record(Outcome::NoDevice);
    return std::nullopt;
  }
  Device& target = device(address);
  if (!in_tune(target, arrival)) {
    record(Outcome::WrongBaud);
    return std::nullopt;
  }
  if (arrival.silence &&
      *arrival.silence < std::max(target.required_silence, line_hold_ + target.line.frame_silence())) {
    record(Outcome::TooSoon);
    return std::nullopt;
  }

  auto fault = target.faults.draw(request);
  auto pdu = answer(*target.model, request, fault, arrival.time);
  record(fault ? Outcome::Faulted : outcome_of(pdu));
  if (!pdu) return std::nullopt;

  line_hold_ = target.model->line_hold();
  Reply reply{address, std::move(*pdu), target.reply_delay, fault, target.line};
  if (fault && fault->kind == FaultKind::Late) reply.delay += fault->delay;
  if (fault && fault->kind == FaultKind::WrongAddress) reply.address = static_cast<std::uint8_t>(address % 247 + 1);
  return reply;
}

std::optional<Reply> Bus::serve_garbled(std::uint8_t address, const Request& request, const Arrival& arrival) {
  if (!devices_.contains(address)) return std::nullopt;
  const Device& target = device(address);
  auto pdu = in_tune(target, arrival) ? target.model->answer_garbled(request) : std::nullopt;
  if (!pdu) return std::nullopt;
  journal_.record(arrival.time, address, request, Outcome::Refused);
  line_hold_ = target.model->line_hold();
  return Reply{address, std::move(*pdu), target.reply_delay, std::nullopt, target.line};
}

void Bus::broadcast(const Request& request, const Arrival& arrival) {
  if (!request.is_write()) return;
  for (auto& [address, listener] : devices_) {
    if (listener.model->hears_broadcasts() && in_tune(listener, arrival)) listener.model->answer(request, arrival.time);
  }
}

}  // namespace f2m::sim
