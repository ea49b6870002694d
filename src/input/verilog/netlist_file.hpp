#pragma once

#include <array>
#include <map>
#include <optional>

#include "datapath/datapath.hpp"
#include "input/text_file.hpp"
#include "netlist/logic_network.hpp"
#include "netlist/netlist.hpp"
#include "technology/standard_cells.hpp"

namespace voltadd {

inline constexpr std::size_t max_verilog_bytes = 64 * mebibyte;
inline constexpr std::size_t max_netlist_nodes = 100000;

enum class PortRole { a, b, sum, carry_out, carry_in };
inline constexpr std::array<std::string_view, 5> port_roles = {"a", "b", "sum", "carry_out", "carry_in"};

enum class NetlistFunction { add, multiply };
inline constexpr std::array<std::string_view, 2> netlist_function_names = {"add", "multiply"};

/// What a user may say about a Verilog adder or multiplier. Most need none of it.
struct NetlistOptions {
  std::optional<std::string> top = {};
  std::array<std::optional<std::string>, port_roles.size()> ports = {};  ///< By PortRole.
  bool carry_in = false;
  std::map<std::string, int> ties = {};  ///< The values at which other inputs are held.
  std::optional<int> sum_bits = {};
  std::map<std::string, std::string> parameters = {};  ///< Of the top module, with values as in Verilog.
  NetlistFunction function = NetlistFunction::add;

  [[nodiscard]] bool multiplies() const { return function == NetlistFunction::multiply; }
  /// What a file calls each role. A multiplier has no carries.
  [[nodiscard]] std::vector<std::string> role_names() const {
    return multiplies() ? std::vector<std::string>{"a", "b", "product"}
                        : std::vector<std::string>(port_roles.begin(), port_roles.end());
  }
  [[nodiscard]] const std::optional<std::string>& port(PortRole role) const {
    return ports[static_cast<std::size_t>(role)];
  }
};

struct NetlistFiles {
  SourceFile adder;
  std::vector<SourceFile> sources = {};  ///< Of the modules that it uses.
  std::vector<SourceFile> liberty = {};
  /// Files that it includes or reads into a memory. Reading adds those that it finds beside the others.
  std::vector<SourceFile> includes = {};
  std::optional<SourceFile> own_cells = {};  ///< Liberty for the cells of the technology that it names.
};

struct NetlistSource {
  NetlistFiles files;
  NetlistOptions options;
  std::string module;
  LogicNetwork logic;  ///< As it is written. This decides its errors.
  /// What is built: its instances if they are all basic cells, and otherwise the same logic with each chain
  /// of behavioural sums as one adder.
  std::optional<Netlist> instances;
  LogicNetwork structure;
  std::vector<std::string> notes;  ///< Sentences on how it was read.
  bool has_sums = false;           ///< Whether it leaves a sum's structure open, by writing `+`.
  std::optional<Netlist> standard_instances = {};  ///< If they are all standard cells of the technology.
  std::vector<std::string> warnings = {};
  std::shared_ptr<const Datapath> multiplier = {};  ///< With `logic` as its product, if it multiplies.

  [[nodiscard]] std::vector<SourceFile> all_files() const;
};

bool is_netlist_name(const std::filesystem::path& path);
/// Throws InputError for a file that is missing or too large.
SourceFile netlist_source_file(const std::filesystem::path& path);

/// An unset `is_signed` goes by how the operands are declared. Throws InputError, naming the file. It may be
/// made of `cells`.
NetlistSource load_netlist(NetlistFiles files, NetlistOptions options, std::optional<bool> is_signed,
                           const StandardCells* cells = nullptr);

}  // namespace voltadd
