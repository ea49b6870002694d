#pragma once

#include <iterator>

namespace voltadd {

/// A container's size as the `int` that bit positions and cell ids use.
template <class Container>
constexpr int size_of(const Container& container) {
  return static_cast<int>(std::size(container));
}

}  // namespace voltadd
