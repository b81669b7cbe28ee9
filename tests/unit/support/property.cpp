#include "tests/unit/support/property.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <sstream>

namespace f2m::test {

std::int64_t Draw::between(std::int64_t least, std::int64_t most) const {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

std::size_t Draw::size(std::size_t least, std::size_t most) const {
  return static_cast<std::size_t>(between(static_cast<std::int64_t>(least), static_cast<std::int64_t>(most)));
}

std::uint64_t Draw::bits() const { return *rc::gen::arbitrary<std::uint64_t>(); }

Bytes Draw::bytes(std::size_t least, std::size_t most) const {
  Bytes drawn(size(least, most));
  for (std::uint8_t& byte : drawn) byte = static_cast<std::uint8_t>(between(0, 255));
  return drawn;
}

std::string Draw::text_from(std::string_view alphabet, std::size_t most) const {
  std::string text;
  for (const std::uint8_t byte : bytes(0, most)) text += alphabet[byte % alphabet.size()];
  return text;
}

void for_all(const std::function<bool(const Draw&)>& holds) {
  rc::detail::TestParams params;
  params.seed = 20260105;
  params.maxSuccess = 300;
  const auto result = rc::detail::checkTestable([&] { RC_ASSERT(holds(Draw())); }, rc::detail::TestMetadata(), params);
  std::ostringstream story;
  rc::detail::printResultMessage(result, story);
  CHECK_MESSAGE(result.is<rc::detail::SuccessResult>(), story.str());
}

}  // namespace f2m::test
