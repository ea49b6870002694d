#pragma once

#include "evaluate/conditions.hpp"
#include "evaluate/sum_format.hpp"
#include "input/verilog/netlist_file.hpp"
#include "technology/basic_mapping.hpp"

namespace voltadd {

/// What results call a block.
struct BlockTitle {
  int width = 0;
  std::string topology = {};
  std::string name = {};   ///< The user's.
  std::string label = {};  ///< Such as "ksa 16".

  BlockTitle() = default;
  explicit BlockTitle(const Circuit& circuit)
      : width(circuit.width()),
        topology(circuit.spec().topology),
        name(circuit.spec().name),
        label(circuit.label()) {}
  /// For a user's Verilog.
  BlockTitle(int bits, const std::string& given)
      : width(bits), topology("netlist"), name(given), label(given) {}
  /// Its width is that of its widest output.
  BlockTitle(const Datapath& datapath, const std::string& given)
      : width(datapath.widest_output()),
        topology("datapath"),
        name(given),
        label(!given.empty()             ? given
              : datapath.text.source     ? datapath.text.module
              : datapath.is_multiplier() ? "multiplier"
                                         : topology) {}
};

/// What a job or a design is of, as its file has it: a circuit, Verilog, a datapath, or a table of chain
/// errors. A multiplier in Verilog is a datapath too.
struct Block : BlockTitle {
  std::shared_ptr<const Circuit> circuit = {};
  std::shared_ptr<const NetlistSource> verilog = {};
  Packing packing = Packing::cells;
  std::shared_ptr<const Datapath> datapath = {};
  std::vector<std::string> warnings = {};  ///< On how a datapath was read.

  Block() = default;
  explicit Block(Circuit own) : BlockTitle(own), circuit(std::make_shared<const Circuit>(std::move(own))) {}
  Block(const std::shared_ptr<const NetlistSource>& source, const std::string& given)
      : BlockTitle(source->logic.width, given), verilog(source), datapath(source->multiplier) {}
  Block(Datapath own, const std::string& given)
      : BlockTitle(own, given), datapath(std::make_shared<const Datapath>(std::move(own))) {}

  /// The rest is for an adder.
  [[nodiscard]] SumFormat format(bool is_signed) const;
  /// In the basic cells of the conditions.
  [[nodiscard]] Netlist in_basic_cells(const Conditions& conditions) const;
};

}  // namespace voltadd
