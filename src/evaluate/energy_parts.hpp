#pragma once

#include <array>

#include "voltadd/technology/technology.hpp"

namespace voltadd {

struct EnergyPart {
  const char* name;
  double Energy::*field;
};
inline constexpr std::array<EnergyPart, 8> energy_parts = {{{"internal", &Energy::internal_fj},
                                                            {"load", &Energy::load_fj},
                                                            {"leakage", &Energy::leakage_fj},
                                                            {"steps", &Energy::step_fj},
                                                            {"level_shifters", &Energy::shifter_fj},
                                                            {"clock_tree", &Energy::clock_tree_fj},
                                                            {"hold", &Energy::hold_fj},
                                                            {"regulator", &Energy::regulator_fj}}};

}  // namespace voltadd
