#include "input/verilog/flat_module.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "error/integers.hpp"
#include "support/text.hpp"
#include "voltadd/circuit/circuit.hpp"

namespace voltadd {
namespace {

using LineWords = std::vector<std::string_view>;
using Nets = std::vector<std::string>;

/// One input may hold both operands and a carry. Other ports may be wider, within reason.
constexpr int max_input_bits = 2 * max_width + 1;
constexpr int max_port_bits = 4096;
constexpr int most_wire_bits = 1 << 20;
constexpr std::string_view source_attribute = "  attribute \\src ";

LineWords words_in(std::string_view line) {
  LineWords words = split(trimmed(line), ' ');
  std::erase(words, std::string_view{});
  return words;
}

std::string plain_name(std::string_view name) {
  return std::string(name.substr(name.starts_with('\\') ? 1 : 0));
}

int whole_number(std::string_view text) { return static_cast<int>(parse_number(text).value_or(0)); }

struct Wire {
  std::string_view name;
  int width = 1;
  int offset = 0;
  bool ascends = false;
  bool is_signed = false;
  std::string_view direction = {};
  int place = 0;  ///< Among the ports.

  explicit Wire(const LineWords& words) : name(words.back()) {
    for (std::size_t i = 1; i + 1 < words.size(); ++i) {
      const int value = whole_number(words[i + 1]);
      if (words[i] == "width") width = value;
      if (words[i] == "offset") offset = value;
      ascends = ascends || words[i] == "upto";
      is_signed = is_signed || words[i] == "signed";
      if (words[i].ends_with("put") || words[i] == "inout")
        std::tie(direction, place) = std::tie(words[i], value);
    }
  }
  [[nodiscard]] int index(int bit) const { return offset + (ascends ? width - 1 - bit : bit); }
  [[nodiscard]] std::string net(int bit) const {
    return width == 1 ? std::string(name) : fmt::format("{} [{}]", name, index(bit));
  }
};

struct ModuleText {
  std::vector<std::string_view> lines = {};
  std::map<int, Wire> ports = {};  ///< By place. Supply pins are often inout, and are left out.
};

/// Those that are marked as candidates.
std::map<std::string, ModuleText> marked_modules(std::string_view rtlil) {
  std::map<std::string, ModuleText> modules;
  ModuleText* current = nullptr;
  bool is_marked = false;
  for (const std::string_view line : split(rtlil, '\n')) {
    if (line.starts_with(fmt::format("attribute \\{} ", top_attribute))) is_marked = true;
    if (line == "end") current = nullptr;
    if (current != nullptr) current->lines.push_back(line);
    if (current != nullptr && line.starts_with("  wire ")) {
      if (const Wire wire(words_in(line)); wire.direction.ends_with("put"))
        current->ports.emplace(wire.place, wire);
    }
    if (line.starts_with("module ") && std::exchange(is_marked, false))
      current = &modules[plain_name(words_in(line).back())];
  }
  std::erase_if(modules, [](const auto& entry) { return entry.second.ports.empty(); });
  return modules;
}

std::string top_of(const std::map<std::string, ModuleText>& modules, const std::optional<std::string>& top) {
  std::vector<std::string> names;
  names.reserve(modules.size());
  for (const auto& entry : modules) names.push_back(entry.first);
  if (modules.empty()) reject("there is no module with inputs and outputs in it");
  if (top && !modules.contains(*top))
    reject("there is no module {}; {}", in_quotes(*top), one_line(suggestion(*top, names)));
  if (top) return *top;
  // A library's spare gates have no port of several bits.
  const auto is_gate = [&](const std::string& name) {
    return std::ranges::all_of(modules.at(name).ports,
                               [](const auto& port) { return port.second.width <= 1; });
  };
  if (!std::ranges::all_of(names, is_gate)) std::erase_if(names, is_gate);
  if (names.size() != 1)
    reject("choose the module with 'top' (--top): {}", one_line(fmt::format("{}", fmt::join(names, ", "))));
  return names[0];
}

/// Lowest first. RTLIL writes 32 bits as a number, and any others such as 4'10xz.
Nets constant_nets(std::string_view word) {
  Nets nets;
  const std::size_t mark = word.find('\'');
  for (int k = 0; mark == std::string_view::npos && k < 32; ++k)
    nets.emplace_back((static_cast<unsigned>(whole_number(word)) >> k) % 2 != 0 ? high_net : low_net);
  if (mark == std::string_view::npos) return nets;
  for (std::size_t i = word.size(); i-- > mark + 1;)
    nets.emplace_back(word[i] == '0'   ? low_net
                      : word[i] == '1' ? high_net
                      : word[i] == 'z' ? floating_net
                                       : unknown_net);
  nets.resize(whole_number(word.substr(0, mark)), std::string(unknown_net));
  return nets;
}

/// The file and line of `attribute \src "a.v:12.3-12.9|..."`. Yosys gives line 0 where it knows none.
std::string place_in(std::string_view line) {
  for (const std::string_view own : split(line.substr(line.find('"') + 1), '|')) {
    const std::string_view place = own.substr(0, own.find('.', own.rfind(':')));
    if (place.starts_with("voltadd_") && !place.ends_with(":0")) return std::string(place);
  }
  return "";
}

class RtlilReader {
 public:
  explicit RtlilReader(FlatModule& module) : module_(module) {}

  void read(std::string_view line) {
    words_ = words_in(line);
    next_ = 1;
    if (line.starts_with(source_attribute)) place_ = place_in(line);
    if (line.starts_with("  attribute \\init ")) first_ = constant_nets(words_.back());
    if (line.starts_with("  wire ")) add_wire(wires_.emplace(words_.back(), Wire(words_)).first->second);
    if (line.starts_with("  cell "))
      module_.cells.push_back({plain_name(words_[1]), {}, plain_name(words_[2]), place_});
    if (line.starts_with("    parameter ") && line.find('"') == std::string_view::npos &&
        !module_.cells.empty())
      module_.cells.back().parameters[plain_name(words_[words_.size() - 2])] = constant_nets(words_.back());
    if (!line.starts_with("  attribute ")) std::tie(place_, first_) = std::pair(std::string(), Nets());
    if (line.starts_with("    connect ")) {
      const std::string pin = plain_name(words_[next_++]);
      const Nets nets = signal();
      for (std::size_t k = 0; k < nets.size(); ++k)
        module_.cells.back().pins[nets.size() == 1 ? pin : fmt::format("{} [{}]", pin, k)] = nets[k];
    }
    if (!line.starts_with("  connect ")) return;
    const Nets driven = signal();
    const Nets drivers = signal();
    for (std::size_t k = 0; k < driven.size(); ++k)
      module_.cells.push_back({"", {{"A", drivers.at(k)}, {"Y", driven[k]}}});
  }

 private:
  void add_wire(const Wire& wire) {
    if (!is_own_name(wire.name) && wire.direction.empty()) return;
    if (wire.width > most_wire_bits)
      reject("{} has more than {} bits", quoted_net(wire.name), most_wire_bits);
    VerilogPort own{.name = plain_name(wire.name),
                    .is_input = wire.direction == "input",
                    .is_signed = wire.is_signed,
                    .place = place_,
                    .first = first_};
    for (int bit = 0; bit < wire.width; ++bit) {
      own.bits.push_back(wire.net(bit));
      own.indices.push_back(wire.index(bit));
    }
    (wire.direction == "inout" ? module_.inouts : module_.wires).push_back(std::move(own));
  }

  /// A constant, a wire, a part of one, or several of those in braces, highest first.
  Nets signal() {
    if (words_.at(next_) != "{") return chunk();
    Nets nets;
    for (++next_; words_.at(next_) != "}";) {
      const Nets lower = chunk();
      nets.insert(nets.end(), lower.rbegin(), lower.rend());
    }
    ++next_;
    return {nets.rbegin(), nets.rend()};
  }

  Nets chunk() {
    const auto found = wires_.find(words_[next_++]);
    if (found == wires_.end()) return constant_nets(words_[next_ - 1]);
    int high = found->second.width - 1;
    int low = 0;
    if (next_ < words_.size() && words_[next_].starts_with('[')) {
      const LineWords ends = split(words_[next_].substr(1, words_[next_].size() - 2), ':');
      high = whole_number(ends.front());
      low = whole_number(ends.back());
      ++next_;
    }
    Nets nets;
    for (int bit = low; bit <= high; ++bit) nets.push_back(found->second.net(bit));
    return nets;
  }

  FlatModule& module_;
  std::unordered_map<std::string_view, Wire> wires_;
  LineWords words_;
  std::size_t next_ = 0;
  std::string place_;  ///< Of the next wire or cell, as are its first levels.
  Nets first_;
};

/// `line` is such as "parameter \K 4'0010". Yosys gives no value for a real number.
void add_parameter(std::string_view line, FlatModule& module) {
  const LineWords words = words_in(line);
  std::string value(words.size() < 3 ? "" : line.substr(words[2].data() - line.data()));
  if (const std::size_t mark = value.find('\''); mark != std::string::npos && !value.starts_with('"')) {
    BigInt number = 0;
    for (const char digit : value.substr(mark + 1)) number = 2 * number + (digit == '1' ? 1 : 0);
    module.parameter_bits[plain_name(words[1])] = whole_number(value.substr(0, mark));
    if (value.find_first_not_of("01", mark + 1) == std::string::npos) value = number.str();
  }
  module.parameters.emplace_back(plain_name(words[1]), value);
}

}  // namespace

std::string quoted_net(std::string_view net) { return in_quotes(replace_all(plain_name(net), " [", "[")); }

std::vector<std::string> FlatCell::nets(const std::string& pin) const {
  if (pins.contains(pin)) return {pins.at(pin)};
  Nets all;
  for (auto found = pins.end(); (found = pins.find(fmt::format("{} [{}]", pin, all.size()))) != pins.end();)
    all.push_back(found->second);
  return all;
}

std::vector<FlatMemory> memories_in(std::string_view rtlil) {
  std::vector<FlatMemory> memories;
  std::string place;
  for (const std::string_view line : split(rtlil, '\n')) {
    if (line.starts_with(source_attribute)) place = place_in(line);
    if (!line.starts_with("  memory ")) continue;
    const LineWords words = words_in(line);
    const auto size = std::ranges::find(words, "size");
    memories.push_back({plain_name(words.back()), place, Wire(words).width,
                        size == words.end() ? 0 : whole_number(size[1])});
  }
  return memories;
}

FlatModule flat_module(std::string_view rtlil, const std::optional<std::string>& top) {
  const std::map<std::string, ModuleText> modules = marked_modules(rtlil);
  FlatModule module{top_of(modules, top)};
  const ModuleText& text = modules.at(module.name);
  RtlilReader reader(module);
  for (const std::string_view line : text.lines) {
    if (line.starts_with("  parameter ")) add_parameter(line, module);
    reader.read(line);
  }
  for (const auto& entry : text.ports)
    module.ports.push_back(
        *std::ranges::find(module.wires, plain_name(entry.second.name), &VerilogPort::name));
  // Fillers and taps.
  std::erase_if(module.cells, [](const FlatCell& cell) { return cell.pins.empty(); });
  return module;
}

FlatModule flat_module(const YosysOutput& output, const NetlistOptions& options) {
  const std::map<std::string, ModuleText> modules = marked_modules(output.modules);
  for (const auto& [place, wire] : modules.at(top_of(modules, options.top)).ports) {
    const std::string name = plain_name(wire.name);
    if (wire.width >
        (wire.direction == "input" && !options.ties.contains(name) ? max_input_bits : max_port_bits))
      reject("{} {} has {} bits; the limit is {} for an operand", wire.direction, in_quotes(name), wire.width,
             max_width);
  }
  FlatModule module = flat_module(output.modules, options.top);
  for (const std::string_view line : split(output.sums, '\n'))
    module.behavioural_sums += line.starts_with(module.name + "/") ? 1 : 0;
  return module;
}

void check_parameters(const FlatModule& module, const NetlistOptions& options) {
  std::vector<std::string> names;
  names.reserve(module.parameters.size());
  for (const auto& entry : module.parameters) names.push_back(entry.first);
  for (const auto& [name, value] : options.parameters) {
    const auto place = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    if (place == names.size())
      reject("module {} has no parameter {}{}", in_quotes(module.name), in_quotes(name),
             names.empty() ? "" : "; " + one_line(suggestion(name, names)));
    const std::optional<BigInt> given = parse_integer(value);
    const std::optional<BigInt> taken = parse_integer(module.parameters[place].second);
    if (given && taken && *given >= 0 && *given != *taken)
      reject(
          "parameter {} came out as {}, not {}; expected one that the module itself declares, wide enough "
          "for that",
          in_quotes(name), taken->str(), given->str());
  }
}

}  // namespace voltadd
