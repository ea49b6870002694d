#pragma once

#include <set>

#include "input/rtl/rtl_module.hpp"

namespace voltadd {

/// Which of a module's bits are data, and where its registers hold more than one word.
struct WordFlow {
  explicit WordFlow(const RtlModule& module);

  std::set<RtlBit> fed;     ///< The value of an input of several bits reaches them.
  std::set<RtlBit> worked;  ///< The same, through a sum or a product.
  std::set<RtlBit> swayed;  ///< They would change if a sum or a product that leads to an output erred.
  std::set<RtlBit> cuts;    ///< The register bits at which another word starts, as in a packed delay line.
};

}  // namespace voltadd
