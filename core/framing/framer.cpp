#include "core/framing/framer.hpp"

#include "core/framing/rtu_framer.hpp"

namespace f2m {

std::unique_ptr<Framer> make_framer(BusType /*type*/) { return std::make_unique<RtuFramer>(); }

}  // namespace f2m
