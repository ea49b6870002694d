#pragma once

#include "datapath/datapath.hpp"

namespace voltadd {

struct FilterPorts {
  WordType input;
  std::optional<WordType> output = {};  ///< At which y saturates.
  std::string enable = {};              ///< If set, only the clocks count in which that input is 1.
};

/// The formulas of a filter from `x` to `y`. Taps give a transposed form, with y one clock after its sample.
/// Decimated, it is polyphase, y comes after two, and `valid` says when. Sections are in direct form I, and
/// take a clock each. Real coefficients are rounded so finely that the error is nearly that of rounding y
/// alone. Throws std::invalid_argument.
DatapathText filter_text(const IdealFilter& filter, const FilterPorts& ports);

}  // namespace voltadd
