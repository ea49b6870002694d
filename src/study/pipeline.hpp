#pragma once

#include "input/design_file.hpp"

namespace voltadd {

/// One stage of a design with registers: see stages_of().
struct StageShare {
  std::string name;
  std::vector<std::string> starts_at = {};  ///< The signals of its flip-flops, each with their number.
  std::vector<std::string> computes = {};   ///< Those of its gates.
  int flip_flops = 0;
  int gates = 0;
  std::vector<double> supplies_v = {};
  double longest_path_ps = 0;
  double energy_fj = 0;
  double energy_share = 0;
};

struct Pipeline {
  std::optional<int> latency = {};  ///< Set if its registers have been moved.
  /// From the inputs on, and then the clock's own cells. Empty for a design with no flip-flop.
  std::vector<StageShare> stages = {};
};

Pipeline pipeline_of(const Design& design);

}  // namespace voltadd
