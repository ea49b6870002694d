#pragma once

#include <set>

#include "input/rtl/rtl_module.hpp"

namespace voltadd {

/// What translating a module found out, besides its formulas.
struct Translation {
  std::vector<std::string> places;             ///< By signal: where in the source it comes from.
  std::map<std::string, std::string> signals;  ///< For each wire that was asked for.
  std::set<std::string> reciprocals;           ///< The signals that multiply in order to divide.
  std::vector<std::string> counters;           ///< The registers that no input word reaches.
  std::vector<std::string> data_outputs;       ///< Each is one word, which comes from a sum or a product.
  std::vector<std::string> used_as_signed;     ///< The ports that are not signed, but hold signed words.
};

/// Gives `text` the signals of a module whose cells are plain. It must have the ports already. The wires in
/// `wanted` get a signal too. Throws RtlError.
Translation translate(const RtlModule& module, const std::vector<const RtlWire*>& wanted, DatapathText& text);

}  // namespace voltadd
