#pragma once

#include <algorithm>

#include "voltadd/technology/technology.hpp"

namespace voltadd {

/// The distinct voltages of the powered cells, rising.
inline std::vector<double> rails_used(Voltages voltages) {
  std::erase(voltages, 0.0);
  std::ranges::sort(voltages);
  voltages.erase(std::unique(voltages.begin(), voltages.end()), voltages.end());
  return voltages;
}

}  // namespace voltadd
