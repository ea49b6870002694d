#pragma once

#include <map>

#include "netlist/netlist.hpp"

namespace voltadd {

/// A netlist by names alone, as files hold it. A net is 0, 1, clk, a bit such as a[3], or an output such as
/// c5.Y.
struct NetlistText {
  struct Cell {
    std::string name;
    std::string type;
    std::vector<std::pair<std::string, std::string>> pins = {};  ///< Each input, and its net.
  };
  std::vector<Cell> cells;
  std::vector<std::string> outputs;
};

NetlistText text_of(const Netlist& netlist);
/// The way back, for text that text_of() gave. `ports` has the library and the buses, and no instances.
Netlist netlist_of(const NetlistText& text, Netlist ports);

/// Builds a netlist from those names, one piece at a time. Each step throws std::invalid_argument.
class NetlistLinker {
 public:
  /// `ports` has the library and the buses, and no instances.
  explicit NetlistLinker(Netlist ports);

  [[nodiscard]] int type(const std::string& name) const;
  /// Its driver must have been added.
  [[nodiscard]] NetId net(const std::string& name) const;
  /// A flip-flop takes no `inputs`, since its data may come from a later cell.
  void add(const std::string& name, int type, std::vector<NetId> inputs);

  Netlist netlist;

 private:
  void name_new_nets();

  std::map<std::string, NetId> nets_;
  NetId named_ = 0;
};

}  // namespace voltadd
