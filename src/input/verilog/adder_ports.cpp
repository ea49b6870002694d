#include "input/verilog/adder_ports.hpp"

#include <algorithm>
#include <set>

#include "support/text.hpp"
#include "voltadd/circuit/circuit.hpp"

namespace voltadd {
namespace {

using PortList = std::vector<VerilogPort>;

int bits_of(const VerilogPort& port) { return size_of(port.bits); }

/// Single bits such as a0, a_1 or a[2] become the port a, where they run from 0 or 1 without a gap.
PortList with_bits_joined(const PortList& ports) {
  std::map<std::pair<bool, std::string>, std::map<double, const VerilogPort*>> families;
  for (const VerilogPort& port : ports) {
    const std::string name = port.name.substr(0, port.name.find_last_not_of("]>)_") + 1);
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    if (const auto index = parse_number(name.substr(digits)); index && digits > 0 && bits_of(port) == 1)
      families[{port.is_input, name.substr(0, name.find_last_not_of("[<(_", digits - 1) + 1)}][*index] =
          &port;
  }
  PortList joined;
  std::set<const VerilogPort*> taken;
  for (const auto& [key, bits] : families) {
    const double first = bits.begin()->first;
    if (bits.size() < 2 || first > 1 || bits.rbegin()->first - first + 1 != size_of(bits)) continue;
    joined.push_back({key.second, key.first});
    for (const auto& bit : bits) {
      joined.back().bits.push_back(bit.second->bits[0]);
      joined.back().indices.push_back(static_cast<int>(bit.first));
      taken.insert(bit.second);
    }
  }
  for (const VerilogPort& port : ports) {
    if (!taken.contains(&port)) joined.push_back(port);
  }
  return joined;
}

/// Every `step`th bit from `first`, as a port of its own.
VerilogPort part_of(const VerilogPort& port, int first, int count, int step) {
  VerilogPort part{"", port.is_input, false};
  for (int i = 0; i < count; ++i) {
    part.bits.push_back(port.bits[first + i * step]);
    part.indices.push_back(port.indices[first + i * step]);
  }
  part.name = count == 1 ? fmt::format("{}[{}]", port.name, part.indices[0])
              : std::abs(step) == 1
                  ? fmt::format("{}[{}:{}]", port.name, part.indices.back(), part.indices[0])
                  : fmt::format("{}[{}:{}:2]", port.name, part.indices.back(), part.indices[0]);
  return part;
}

/// Where all inputs or all outputs are more single bits than a full adder has, they become one port, in their
/// order.
PortList with_loose_bits_joined(PortList ports, bool is_input) {
  const auto is_own = [&](const VerilogPort& port) { return port.is_input == is_input; };
  VerilogPort joined{is_input ? "inputs" : "outputs", is_input};
  for (const VerilogPort& port : ports) {
    if (!is_own(port)) continue;
    if (bits_of(port) > 1) return ports;
    joined.indices.push_back(bits_of(joined));
    joined.bits.push_back(port.bits[0]);
  }
  if (bits_of(joined) <= (is_input ? 3 : 2)) return ports;
  std::erase_if(ports, is_own);
  ports.push_back(std::move(joined));
  return ports;
}

PortList buses_of(const FlatModule& module, const NetlistOptions& options) {
  PortList ports = with_bits_joined(module.ports);
  const auto is_named = [&](const VerilogPort& port) {
    return bits_of(port) == 1 &&
           (options.ties.contains(port.name) || std::ranges::count(options.ports, port.name) > 0);
  };
  if (std::ranges::any_of(ports, is_named)) return ports;
  return with_loose_bits_joined(with_loose_bits_joined(std::move(ports), true), false);
}

class PortFinder {
 public:
  PortFinder(const FlatModule& module, const NetlistOptions& options)
      : options_(options), all_(buses_of(module, options)), left_(all_) {
    for (const FlatCell& cell : module.cells) {
      for (const auto& pin : cell.pins) used_.insert(pin.second);
    }
  }

  std::vector<AdderPorts> readings() {
    take_named();
    auto& [a, b, sum, carry_out, carry_in] = found_;
    if (!carry_in) carry_in = take_carry(true, {"cin", "ci", "carryin", "c0", "carry"});
    if (!carry_out) carry_out = take_carry(false, {"cout", "co", "carryout", "carry"});
    if (a || b || std::ranges::count(left_, true, &VerilogPort::is_input) != 1 ||
        bits_of(widest(true, "")) < 2)
      return {finish()};
    return split_readings(take(widest(true, "").name, true));
  }

  AdderPorts multiplier() {
    take_named();
    const auto next = [&](PortRole role, bool is_input, std::string_view wanted) {
      if (const std::optional<VerilogPort>& named = found_[static_cast<std::size_t>(role)]) return *named;
      const auto is_word = [&](const VerilogPort& port) {
        return port.is_input == is_input && bits_of(port) > 1;
      };
      if (std::ranges::count_if(left_, is_word) !=
          (role == PortRole::a && !options_.port(PortRole::b) ? 2 : 1))
        doubt(wanted);
      return take(std::ranges::find_if(left_, is_word)->name, is_input);
    };
    ports_.a = next(PortRole::a, true, "two operands");
    ports_.b = next(PortRole::b, true, "two operands");
    ports_.sum = next(PortRole::sum, false, "one product");
    for (const VerilogPort* operand : {&ports_.a, &ports_.b}) {
      if (bits_of(*operand) > max_factor_bits)
        reject("input {} has {} bits; an operand of a product may have up to {}", in_quotes(operand->name),
               bits_of(*operand), max_factor_bits);
    }
    return with_rest_left_out();
  }

 private:
  void take_named() {
    for (const auto& [name, value] : options_.ties) tie(take(name, true), value);
    for (std::size_t role = 0; role < found_.size(); ++role) {
      if (const auto& name = options_.ports[role])
        found_[role] = take(*name, port_roles[role] != "sum" && port_roles[role] != "carry_out");
    }
  }

  /// The operands in halves or in turn. An odd bit, first or last, is the carry in.
  std::vector<AdderPorts> split_readings(const VerilogPort& both) {
    const int width = bits_of(both) / 2;
    std::vector<AdderPorts> readings;
    for (int first = 0; first <= bits_of(both) % 2; ++first) {
      for (const int step : {1, 2}) {
        PortFinder finder = *this;
        finder.found_[0] = part_of(both, first, width, step);
        finder.found_[1] = part_of(both, first + (step == 1 ? width : 1), width, step);
        if (bits_of(both) % 2 != 0) finder.left_.push_back(part_of(both, first == 0 ? 2 * width : 0, 1, 1));
        readings.push_back(finder.finish());
      }
    }
    return readings;
  }

  AdderPorts finish() {
    auto& [a, b, sum, carry_out, carry_in] = found_;
    const int width = bits_of(a ? *a : b ? *b : widest(true, "an operand"));
    const auto is_operand = [&](const VerilogPort& port) { return port.is_input && bits_of(port) == width; };
    if (width == 1 && !carry_in) carry_in = take_carry(true, {"c"});
    if (width == 1 && !carry_out) carry_out = take_carry(false, {"c"});
    if (std::ranges::count_if(left_, is_operand) != (a ? 0 : 1) + (b ? 0 : 1) && !(a && b))
      doubt("two operands of one width");
    ports_.a = a ? *a : take(std::ranges::find_if(left_, is_operand)->name, true);
    ports_.b = b ? *b : take(std::ranges::find_if(left_, is_operand)->name, true);
    if (bits_of(ports_.b) != bits_of(ports_.a)) doubt("two operands of one width");
    if (width > max_width)
      reject("input {} has {} bits; the limit is {} for an operand", in_quotes(ports_.a.name), width,
             max_width);
    if (!sum && std::ranges::count_if(left_, [&](const VerilogPort& port) {
                  return !port.is_input && bits_of(port) >= width;
                }) != 1)
      doubt(fmt::format("one sum of {} or {} bits", width, width + 1));
    ports_.sum = sum ? *sum : take(widest(false, "the sum").name, false);
    if (!carry_in) ports_.guessed_carry_in = carry_in = take_unnamed_carry(true);
    if (!carry_out && bits_of(ports_.sum) == width && options_.sum_bits != width) {
      carry_out = sum ? take_carry(false, {"c"}) : take_unnamed_carry(false);
      if (!options_.sum_bits) ports_.guessed_carry_out = carry_out;
    }
    add_carries(carry_in, carry_out);
    return with_rest_left_out();
  }

  AdderPorts with_rest_left_out() {
    for (const VerilogPort& port : left_) {
      if (!port.is_input) ports_.notes.push_back(fmt::format("Output {} is left out.", in_quotes(port.name)));
    }
    return ports_;
  }

  [[noreturn]] void doubt(std::string_view wanted) const {
    std::vector<std::string> shapes;
    for (const VerilogPort& port : all_)
      shapes.push_back(fmt::format("{} {} ({})", port.is_input ? "input" : "output", one_line(port.name),
                                   counted(port.bits.size(), "bit")));
    reject("expected {} among {}; name them with 'ports' (--port a=NAME), whose keys are {}", wanted,
           fmt::join(shapes, ", "), fmt::join(options_.role_names(), ", "));
  }

  VerilogPort take(const std::string& name, bool is_input) {
    const auto found = std::ranges::find_if(
        left_, [&](const VerilogPort& port) { return port.name == name && port.is_input == is_input; });
    if (found == left_.end()) return take_range(name, is_input);
    VerilogPort port = *found;
    left_.erase(found);
    return port;
  }

  /// `name` is such as x[0], x[7:4] with the highest bit first, or x[6:0:2] for every second bit.
  VerilogPort take_range(const std::string& name, bool is_input) {
    const std::size_t open = name.rfind('[');
    const auto bus = std::ranges::find_if(all_, [&](const VerilogPort& port) {
      return name.ends_with(']') && port.name == name.substr(0, open) && port.is_input == is_input;
    });
    const std::string wanted =
        fmt::format("an {} {} with no other role", is_input ? "input" : "output", in_quotes(name));
    if (bus == all_.end() || open == std::string::npos) doubt(wanted);
    const std::vector<std::string_view> ends =
        split(std::string_view(name).substr(open + 1, name.size() - open - 2), ':');
    const auto place = [&](std::string_view index) {
      const auto found =
          std::ranges::find_if(bus->indices, [&](int own) { return parse_number(index) == own; });
      if (found == bus->indices.end()) doubt(wanted);
      return static_cast<int>(found - bus->indices.begin());
    };
    const int high = place(ends[0]);
    const int low = place(ends[std::min<std::size_t>(1, ends.size() - 1)]);
    const int step = ends.size() == 3 && ends[2] == "2" ? 2 : 1;
    if (size_of(ends) > step + 1 || (high - low) % step != 0) doubt(wanted);
    VerilogPort part = part_of(*bus, low, std::abs(high - low) / step + 1, high < low ? -step : step);
    part.is_signed = bus->is_signed && bits_of(part) == bits_of(*bus);
    for (const std::string& bit : part.bits) take_bit(bit, wanted);
    ports_.has_ranges = ports_.has_ranges || bits_of(part) > 1;
    return part;
  }

  void take_bit(const std::string& bit, std::string_view wanted) {
    const auto port = std::ranges::find_if(
        left_, [&](const VerilogPort& own) { return std::ranges::count(own.bits, bit) > 0; });
    if (port == left_.end()) doubt(wanted);
    const auto place = std::ranges::find(port->bits, bit) - port->bits.begin();
    port->bits.erase(port->bits.begin() + place);
    port->indices.erase(port->indices.begin() + place);
    if (port->bits.empty()) left_.erase(port);
  }

  std::optional<VerilogPort> take_unnamed_carry(bool is_input) {
    std::optional<VerilogPort> carry = take_carry(is_input, {});
    return carry ? carry : take_carry(is_input, {"c"});
  }

  [[nodiscard]] const VerilogPort& widest(bool is_input, std::string_view what) const {
    const auto found = std::ranges::max_element(
        left_, {}, [&](const VerilogPort& port) { return port.is_input == is_input ? bits_of(port) : 0; });
    if (found == left_.end() || found->is_input != is_input) doubt(what);
    return *found;
  }

  /// The one single bit with one of these names; with no names, the only one that is connected.
  std::optional<VerilogPort> take_carry(bool is_input, const std::set<std::string>& names) {
    const auto fits = [&](const VerilogPort& port) {
      std::string name = lower_case(port.name);
      std::erase(name, '_');
      return port.is_input == is_input && bits_of(port) == 1 &&
             (names.empty() ? used_.contains(port.bits[0]) : names.contains(name));
    };
    if (std::ranges::count_if(left_, fits) != 1) return std::nullopt;
    return take(std::ranges::find_if(left_, fits)->name, is_input);
  }

  void tie(const VerilogPort& port, int value) {
    if (bits_of(port) < 31 && value >> bits_of(port) != 0)
      reject("{} does not fit input {}", value, in_quotes(port.name));
    for (int k = 0; k < bits_of(port); ++k) ports_.held[port.bits[k]] = k < 31 && (value >> k) % 2 != 0;
    ports_.notes.push_back(fmt::format("Input {} is held at {}.", in_quotes(port.name), value));
  }

  void add_carries(const std::optional<VerilogPort>& in, const std::optional<VerilogPort>& out) {
    if ((in && bits_of(*in) != 1) || (out && bits_of(*out) != 1)) doubt("carries of one bit");
    if (options_.carry_in && !in) doubt("a carry in to hold at 1");
    if (in) {
      ports_.held[in->bits[0]] = options_.carry_in;
      ports_.notes.push_back(fmt::format("The carry in, {}, is held at {}.", in_quotes(in->name),
                                         options_.carry_in ? "1, which the true sum includes" : "0"));
    }
    if (!out) return;
    if (bits_of(ports_.sum) > bits_of(ports_.a)) {
      ports_.notes.push_back(fmt::format("Output {} is left out.", in_quotes(out->name)));
      return;
    }
    ports_.sum.bits.push_back(out->bits[0]);
    ports_.has_carry_out = true;
    ports_.sum.name = fmt::format("{{{}, {}}}", out->name, ports_.sum.name);
  }

  const NetlistOptions& options_;
  PortList all_;
  PortList left_;
  std::set<std::string> used_;
  std::array<std::optional<VerilogPort>, port_roles.size()> found_;  ///< By PortRole.
  AdderPorts ports_;
};

[[noreturn]] void refuse_sum_width(const VerilogPort& sum, int width) {
  const int bits = bits_of(sum);
  reject("output {} has {} bits; the sum of {}-bit operands has {} or {}{}{}", in_quotes(sum.name), bits,
         width, width, width + 1, bits > width ? ", and 'sum_bits' (--sum-bits) takes only those" : "",
         bits >= 2 * width - 1 ? fmt::format(". This looks like a multiplier; {}", multiplier_advice) : "");
}

}  // namespace

std::vector<AdderPorts> port_readings(const FlatModule& module, const NetlistOptions& options) {
  return PortFinder(module, options).readings();
}

AdderPorts multiplier_ports(const FlatModule& module, const NetlistOptions& options) {
  return PortFinder(module, options).multiplier();
}

AdderPorts with_counted_outputs(AdderPorts ports, const NetlistOptions& options) {
  const int width = bits_of(ports.a);
  const int bits = bits_of(ports.sum);
  if (options.sum_bits && (*options.sum_bits < width || *options.sum_bits > std::min(bits, width + 1)))
    reject("'sum_bits' is {}; expected {} to {}", *options.sum_bits, width, std::min(bits, width + 1));
  if (bits < width || (bits > width + 1 && !options.sum_bits)) refuse_sum_width(ports.sum, width);
  ports.sum.bits.resize(options.sum_bits.value_or(bits));
  return ports;
}

void refuse_multiplier_ports(const FlatModule& module, const NetlistOptions& options) {
  const PortList ports = buses_of(module, options);
  const auto outputs = std::ranges::count(ports, false, &VerilogPort::is_input);
  if (options.sum_bits || options.port(PortRole::sum) || outputs != 1 || size_of(ports) > 3) return;
  int input_bits = 0;
  for (const VerilogPort& port : ports) input_bits += port.is_input ? bits_of(port) : 0;
  const VerilogPort& output = *std::ranges::find(ports, false, &VerilogPort::is_input);
  if (input_bits > 8 && bits_of(output) >= input_bits - 1) refuse_sum_width(output, input_bits / 2);
}

}  // namespace voltadd
