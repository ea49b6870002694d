#pragma once

#include <array>

#include "datapath/precision.hpp"

namespace voltadd {

/// What one node of a design is built from.
struct NodeHardware {
  int first_read = all_columns;  ///< The lowest of its bits on which an output depends.
  double flip_flops = 0;
  double full_adders = 0;  ///< Smaller cells count as a share of one.

  [[nodiscard]] bool is_live() const { return first_read < all_columns; }
};

/// How much a cell counts in each column of one node.
struct ColumnWeights {
  std::array<float, all_columns> adders;
  std::array<float, all_columns> flip_flops;
};

/// Counted from the heights of each node's heap, without building anything. With no `weights`, every column
/// counts alike.
std::vector<NodeHardware> hardware_of(const Datapath& datapath, const Precision& precision,
                                      const Layout& layout, const std::vector<ColumnWeights>& weights = {});

/// The bits of a node that carry data: they vary, and an output depends on them. There may be none.
struct DataBits {
  int low = 0;
  int end = 0;
};
std::vector<DataBits> data_bits_of(const Datapath& datapath, const Precision& precision);

}  // namespace voltadd
