#pragma once

#include <set>

#include "datapath/datapath.hpp"

namespace voltadd {

/// A word and the signals that hold its odd multiples, which are called `stem` and then their factor.
struct MultipleNames {
  std::string word;
  std::string stem;

  /// A formula with no sum in it.
  [[nodiscard]] std::string times(std::uint64_t factor) const;
};

/// Signals with few adders in all, after which times() holds for each of `factors`. None of those is 0.
DatapathText::Section shared_multiples(const MultipleNames& names, const std::set<std::uint64_t>& factors);

}  // namespace voltadd
