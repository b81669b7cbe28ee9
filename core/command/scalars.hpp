#pragma once

#include "core/model/encoding.hpp"

/// What a payload's value means as one kind of thing. Each throws CommandFailure, and names no value in its message
/// but a label: the value may be a secret.
namespace f2m {

bool as_switch(const Value& given);
Decimal as_number(const Value& given);
/// By its text in any letter case, or by its number.
const Label& as_label(const Value& given, const Labels& labels);
std::string as_text(const Value& given);
void check_range(const Decimal& number, const std::optional<Decimal>& min, const std::optional<Decimal>& max);

}  // namespace f2m
