#pragma once

#include "input/verilog/yosys.hpp"

namespace voltadd {

/// A net is named as in RTLIL, such as `\a [0]`, which no escaped name can be mistaken for.
inline constexpr std::string_view low_net = "0";
inline constexpr std::string_view high_net = "1";
inline constexpr std::string_view unknown_net = "x";
inline constexpr std::string_view floating_net = "z";

/// Whether the user named this net, and not Yosys.
inline bool is_own_name(std::string_view net) { return net.starts_with('\\'); }
/// As the user would write it, in quotes.
std::string quoted_net(std::string_view net);

struct VerilogPort {
  std::string name;
  bool is_input = false;
  bool is_signed = false;
  std::vector<std::string> bits = {};   ///< Nets, lowest first.
  std::vector<int> indices = {};        ///< Of each bit, as declared.
  std::string place = {};               ///< Such as "filter.v:12", if Yosys kept it.
  std::vector<std::string> first = {};  ///< The levels that its bits are given at the start, if any.
};

struct FlatCell {
  std::string type;  ///< One of Yosys's, such as $_AND_; a module that it did not find; or empty for a wire.
  std::map<std::string, std::string> pins = {};
  std::string name = {};
  std::string place = {};
  std::map<std::string, std::vector<std::string>> parameters = {};  ///< Each as constant nets.

  /// Of a pin of any width.
  [[nodiscard]] std::vector<std::string> nets(const std::string& pin) const;
  [[nodiscard]] bool is_undefined() const { return !type.empty() && !type.starts_with('$'); }
};

struct FlatModule {
  std::string name;
  std::vector<VerilogPort> ports = {};
  std::vector<std::pair<std::string, std::string>> parameters = {};
  std::vector<FlatCell> cells = {};
  int behavioural_sums = 0;
  std::map<std::string, int> parameter_bits = {};  ///< Of those that are not plain integers.
  std::vector<VerilogPort> wires = {};             ///< Those that the user named, with the ports.
  std::vector<VerilogPort> inouts = {};
};

struct FlatMemory {
  std::string name;
  std::string place;
  std::int64_t width = 1;
  std::int64_t words = 0;
};
/// In any module.
std::vector<FlatMemory> memories_in(std::string_view rtlil);

/// The module that the options name, or else the only candidate. Throws std::invalid_argument, also for a
/// port that is too wide.
FlatModule flat_module(const YosysOutput& output, const NetlistOptions& options);
/// The same with ports of any width.
FlatModule flat_module(std::string_view rtlil, const std::optional<std::string>& top);

/// Refuses parameters that the module lacks, or did not take.
void check_parameters(const FlatModule& module, const NetlistOptions& options);

}  // namespace voltadd
