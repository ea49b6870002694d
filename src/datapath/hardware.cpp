// From the outputs backwards. A node's columns below its lowest bit that is read count only as far as they
// can start a carry, so a dropped bit frees everything that fed only it.

#include "datapath/hardware.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "datapath/bit_heap.hpp"

namespace voltadd {
namespace {

/// Energies in common libraries, as shares of a full adder's.
struct HardwareParams {
  double half_adder = 0.4;
  double carry_only = 0.6;  ///< Of an adder whose sum is not read.
  double lone_one = 0.3;    ///< A constant 1 beside one sum bit makes every carry above it switch more.
  double gate = 0.18;
  double partial_product = 0.3;
  double ored_partial_product = 0.36;
  double half_adder_of_product = 0.6;
  double dead_gate =
      0.15;  ///< Of its price. It costs nothing, but would linger in a design and mislead its reader.
  double logic_bit = 0.3;  ///< Of one operand of a select or a comparison.
};
constexpr HardwareParams hardware_params;

/// True if that is a lower bit than any other reader's.
bool read_from(NodeHardware& source, int bit) {
  return bit < std::exchange(source.first_read, std::min(source.first_read, bit));
}

/// Both give true if they found a lower bit of a source to be read.
bool count_logic(const Datapath& datapath, const Precision& precision, const Layout& layout, int id,
                 const ColumnWeights* weights, std::vector<NodeHardware>& all) {
  const Datapath::Node& node = datapath.nodes[id];
  const bool is_bitwise =
      node.operation == WordOperation::select || node.operation == WordOperation::saturation;
  bool lowered = false;
  all[id].full_adders = 0;
  for (int i = node.first_term; i < node.end_term; ++i) {
    if (datapath.is_constant(datapath.terms[i].source)) continue;
    // An operand's sign goes on into all the columns above it.
    const int start = is_bitwise && !datapath.decides(id, i)
                          ? std::min(all[id].first_read, layout[datapath.terms[i].source].type.width - 1 -
                                                             datapath.terms[i].right)
                          : 0;
    for_each_heap_bit(datapath, precision, layout, id, i, all_columns, [&](const HeapBit& bit) {
      if (bit.column < start) return;
      all[id].full_adders +=
          hardware_params.logic_bit *
          (weights != nullptr && !compares(node.operation) ? weights->adders[bit.column] : 1);
      lowered = read_from(all[datapath.terms[i].source], bit.bit) || lowered;
    });
  }
  return lowered;
}

bool count_sum(const Datapath& datapath, const Precision& precision, const Layout& layout, int id,
               const ColumnWeights* weights, std::vector<NodeHardware>& all) {
  const Datapath::Node& node = datapath.nodes[id];
  const int width = layout[id].type.width;
  const int first_read = all[id].first_read;
  std::array<int, all_columns> heights{};
  std::array<double, all_columns> gates{};
  std::uint64_t ored = 0;
  auto constant = static_cast<std::uint64_t>(precision.nodes[id].constant);
  for (int i = node.first_term; i < node.end_term; ++i) {
    constant += for_each_heap_bit(datapath, precision, layout, id, i, width, [&](const HeapBit& bit) {
      const bool joins =
          bit.ored && (std::exchange(ored, ored | std::uint64_t{1} << bit.column) >> bit.column & 1U) != 0;
      heights[bit.column] += joins || bit.joins_next ? 0 : 1;
      gates[bit.column] +=
          (joins ? hardware_params.gate : 0) + (bit.joins_next        ? hardware_params.ored_partial_product
                                                : bit.factor_bit >= 0 ? hardware_params.partial_product
                                                : datapath.terms[i].gate != no_node ? hardware_params.gate
                                                                                    : 0);
    });
  }
  int start = 0;
  while (start < std::min(first_read, width) && heights[start] + static_cast<int>(constant >> start & 1U) < 2)
    ++start;
  const bool multiplies = datapath.has_products();
  double adders =
      multiplies ? hardware_params.dead_gate * std::accumulate(gates.begin(), gates.begin() + start, 0.0) : 0;
  for (int column = start, carries = 0; column < width; ++column) {
    const int count = heights[column] + carries;
    const bool has_half = count > 0 && count % 2 == 0;
    const int fulls = std::max(0, count - 1) / 2;
    const double last =
        has_half ? (multiplies ? hardware_params.half_adder_of_product : hardware_params.half_adder)
                 : std::min(1, fulls);
    const bool has_one = (constant >> column & 1U) != 0;
    const double cells = fulls + (has_half ? last : 0) + gates[column] +
                         (has_one && count % 2 == 1 ? hardware_params.lone_one : 0) -
                         (column < first_read ? (1 - hardware_params.carry_only) * last : 0);
    adders += cells * (weights != nullptr ? weights->adders[column] : 1);
    carries = (count + (has_one ? 1 : 0)) / 2;
  }
  all[id].full_adders = adders;
  all[id].flip_flops = 0;
  for (int column = std::max(first_read, layout[id].low); node.registered && column < width; ++column)
    all[id].flip_flops += weights != nullptr ? weights->flip_flops[column] : 1;
  bool lowered = node.enable != no_node && read_from(all[node.enable], 0);
  const auto read = [&](int source, int bit) { lowered = read_from(all[source], bit) || lowered; };
  for (int i = node.first_term; i < node.end_term; ++i) {
    int lowest = all_columns;
    for_each_heap_bit(datapath, precision, layout, id, i, width, [&](const HeapBit& bit) {
      if (bit.column < start) return;
      lowest = std::min(lowest, bit.bit);
      if (bit.factor_bit >= 0) read(datapath.terms[i].factor, bit.factor_bit);
    });
    read(datapath.terms[i].source, lowest);
    if (datapath.terms[i].gate != no_node && lowest < all_columns) read(datapath.terms[i].gate, 0);
  }
  return lowered;
}

}  // namespace

std::vector<NodeHardware> hardware_of(const Datapath& datapath, const Precision& precision,
                                      const Layout& layout, const std::vector<ColumnWeights>& weights) {
  std::vector<NodeHardware> all(datapath.size());
  for (const Datapath::Output& output : datapath.outputs) all[output.node].first_read = 0;
  for (auto stage = datapath.stages.rbegin(); stage != datapath.stages.rend(); ++stage) {
    for (bool again = true; std::exchange(again, false);) {
      for (const int id : *stage) {
        if (all[id].is_live() &&
            (datapath.nodes[id].is_sum() || datapath.gates ? count_sum : count_logic)(
                datapath, precision, layout, id, weights.empty() ? nullptr : &weights[id], all))
          again = datapath.nodes[id].in_loop;
      }
    }
  }
  return all;
}

std::vector<DataBits> data_bits_of(const Datapath& datapath, const Precision& precision) {
  const Layout layout = layout_of(datapath, precision).value();
  const std::vector<NodeHardware> hardware = hardware_of(datapath, precision, layout);
  const std::vector<int> varying = lowest_bits(datapath, precision, false);
  std::vector<DataBits> all;
  for (int id = 0; id < datapath.size(); ++id) {
    const WordType type = layout[id].type;
    const int low = std::max(varying[id], hardware[id].first_read);
    // Whoever reads above a signed word reads its sign.
    all.push_back({std::min(low, type.width - (low < all_columns && type.is_signed ? 1 : 0)), type.width});
  }
  return all;
}

}  // namespace voltadd
