#pragma once

#include "datapath/construction.hpp"

namespace voltadd {

/// A formula while it is lowered: a constant, and whole multiples of nodes and of their products.
struct LinearForm {
  struct Part {
    int source = 0;
    int right = 0;
    int gate = no_node;
    int factor = no_node;
    BigInt coefficient = 1;
    TermOrigin origin = {};
  };
  std::vector<Part> parts = {};
  BigInt constant = 0;

  void add(const LinearForm& other) {
    constant += other.constant;
    for (const Part& part : other.parts) {
      const auto like = std::ranges::find_if(parts, [&](const Part& own) {
        return own.source == part.source && own.right == part.right && own.gate == part.gate &&
               own.factor == part.factor;
      });
      like == parts.end() ? parts.push_back(part) : void(like->coefficient += part.coefficient);
    }
    std::erase_if(parts, [](const Part& part) { return part.coefficient == 0; });
  }
  /// Any multiple of one node, perhaps shifted right.
  [[nodiscard]] bool is_multiple() const {
    return parts.size() == 1 && constant == 0 && parts[0].gate == no_node && parts[0].factor == no_node;
  }
  [[nodiscard]] bool is_plain() const { return is_multiple() && parts[0].coefficient == 1; }
  [[nodiscard]] bool has_product() const {
    return std::ranges::any_of(parts, [](const Part& part) { return part.factor != no_node; });
  }
};

}  // namespace voltadd
