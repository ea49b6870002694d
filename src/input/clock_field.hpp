#pragma once

#include "input/setting_spec.hpp"

namespace voltadd {

/// At the highest supply of `spec`'s technology.
double critical_path_ps(const Block& block, const SettingSpec& spec);

/// A time, a frequency, or a share of the critical path of `spec`'s adder or of another.
double read_clock_ps(const Field& field, const SettingSpec& spec, const std::vector<Block>& listed);

}  // namespace voltadd
