#include "input/rtl/word_flow.hpp"

#include <utility>

namespace voltadd {
namespace {

/// Place -1 of a cell stands for what all its output bits depend on.
class BitEdges {
 public:
  BitEdges(const RtlModule& module, const std::vector<int>& live) {
    for (const int id : live) {
      const RtlCell& cell = module.cells[id];
      for (const auto& [pin, bits] : cell.pins) {
        const bool is_passed = cell.is_bitwise() && pin != "S";
        for (int place = 0; place < size_of(bits); ++place)
          add(bits[place], {id, is_passed ? place : -1}, is_passed || cell.is_arithmetic());
      }
      for (const RtlBit bit : module.bits_of(id)) add({id, -1}, bit, cell.is_arithmetic());
    }
  }

  enum class Way { values_ahead, all_ahead, values_back };
  [[nodiscard]] std::set<RtlBit> reached(RtlBits open, Way way) const {
    std::set<RtlBit> found;
    while (!open.empty()) {
      const RtlBit bit = open.back();
      open.pop_back();
      if (!found.insert(bit).second) continue;
      for (auto [edge, end] = (way == Way::values_back ? back_ : ahead_).equal_range(bit); edge != end;
           ++edge) {
        if (edge->second.second || way == Way::all_ahead) open.push_back(edge->second.first);
      }
    }
    return found;
  }

 private:
  void add(RtlBit from, RtlBit to, bool passes_value) {
    if (from.is_constant()) return;
    ahead_.emplace(from, std::pair(to, passes_value));
    back_.emplace(to, std::pair(from, passes_value));
  }

  std::multimap<RtlBit, std::pair<RtlBit, bool>> ahead_;
  std::multimap<RtlBit, std::pair<RtlBit, bool>> back_;
};

/// Whether two neighbouring bits come from different words on some path, and from one sum on none.
bool are_apart(const RtlModule& module, const std::set<RtlBit>& cuts, RtlBit lower, RtlBit upper) {
  bool apart = false;
  std::set<RtlBit> seen;
  for (std::vector open{std::pair(lower, upper)}; !open.empty();) {
    const auto [x, y] = open.back();
    open.pop_back();
    if (x.is_constant() || y.is_constant() || x == y) continue;
    const bool are_neighbours = y == RtlBit{x.cell, x.place + 1};
    apart = apart || !are_neighbours || cuts.contains(y);
    if (!are_neighbours || !seen.insert(y).second) continue;
    const RtlCell& cell = module.cells[x.cell];
    if (cell.is_arithmetic()) return false;
    for (const auto& [pin, bits] : cell.pins) {
      if (cell.is_any({"mux", "not"}) && pin != "S") open.emplace_back(bits[x.place], bits[y.place]);
    }
  }
  return apart;
}

std::set<RtlBit> cuts_of(const RtlModule& module, const std::vector<int>& live) {
  std::set<RtlBit> cuts;
  for (std::size_t known = SIZE_MAX; std::exchange(known, cuts.size()) != cuts.size();) {
    for (const int id : live) {
      const RtlCell& cell = module.cells[id];
      for (int place = 1; place < cell.width && cell.is_register(); ++place) {
        if (are_apart(module, cuts, cell.pins.at("D")[place - 1], cell.pins.at("D")[place]))
          cuts.insert({id, place});
      }
    }
  }
  for (const int id : live) {
    for (int place = 0, width = 0; place < module.cells[id].width && module.cells[id].is_register();
         ++place, ++width) {
      if (width == max_signal_bits) cuts.insert({id, place});
      if (cuts.contains({id, place})) width = 0;
    }
  }
  return cuts;
}

}  // namespace

WordFlow::WordFlow(const RtlModule& module) {
  using enum BitEdges::Way;
  const std::vector<int> live = module.live_cells();
  const BitEdges edges(module, live);
  RtlBits inputs;
  RtlBits outputs;
  for (const RtlWire& wire : module.wires) {
    if (wire.bits.size() > 1 && (wire.is_input || wire.is_output))
      std::ranges::copy(wire.bits, std::back_inserter(wire.is_input ? inputs : outputs));
  }
  fed = edges.reached(inputs, values_ahead);
  const std::set<RtlBit> seen = edges.reached(outputs, values_back);
  RtlBits sums;
  std::ranges::copy_if(fed, std::back_inserter(sums), [&](RtlBit bit) {
    return bit.place < 0 && module.cells[bit.cell].is_arithmetic() && seen.contains(bit);
  });
  worked = edges.reached(sums, values_ahead);
  swayed = edges.reached(sums, all_ahead);
  cuts = cuts_of(module, live);
}

}  // namespace voltadd
