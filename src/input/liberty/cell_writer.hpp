#pragma once

#include "library/cell_library.hpp"

namespace voltadd {

/// Liberty has no words for these, so voltadd's files define their own. The first has the slew of the
/// operands, and then the rising and the falling slew at which steps were measured. The second stands in a
/// timing group, with the output's edge, the place of the input whose driver matters, and the terms of an
/// ArcStep.
inline constexpr std::string_view slews_attribute = "voltadd_slews";
inline constexpr std::string_view step_attribute = "voltadd_step";
/// Followed by "_rise" or "_fall", it holds TimingArc::early_share.
inline constexpr std::string_view early_attribute = "voltadd_early";
/// On a flip-flop: its `clear` is truly one.
inline constexpr std::string_view clear_attribute = "voltadd_clear";

/// A library of one supply as a Liberty file, in ps, fF, fJ and nW.
std::string write_liberty(const CellLibrary& library, const std::string& name);

}  // namespace voltadd
