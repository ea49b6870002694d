#pragma once

#include "datapath/datapath.hpp"

namespace voltadd {

inline constexpr int max_fir_taps = 1024;

/// A transposed filter from `x` to `y`, whose constants share their adders. Each partial sum has a register,
/// so y is the sum of taps[k] times x as it was k + 1 clocks ago. With an `enable`, only the clocks count in
/// which that input is 1.
DatapathText fir_text(const std::vector<std::int64_t>& taps, const std::string& input_type,
                      const std::string& enable = "");

}  // namespace voltadd
