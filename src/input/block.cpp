#include "input/block.hpp"

#include "evaluate/logic/errors.hpp"

namespace voltadd {

SumFormat Block::format(bool is_signed) const {
  return verilog ? format_of(verilog->logic) : SumFormat::usual(width, is_signed);
}

Netlist Block::in_basic_cells(const Conditions& conditions) const {
  if (circuit) return lower(*circuit, conditions.library);
  const bool by_gate = packing == Packing::gates;
  if (by_gate || !verilog->instances)
    return map_to_basic_cells(by_gate ? verilog->logic : verilog->structure, *conditions.technology,
                              conditions.library, packing);
  Netlist netlist = *verilog->instances;
  netlist.library = conditions.library;
  return netlist;
}

}  // namespace voltadd
