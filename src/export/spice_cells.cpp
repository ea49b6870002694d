#include "export/spice_cells.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/ports.hpp"
#include "input/spice/flat_devices.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// The timing model gives a cell one delay, so these cells are built to have nearly the same from every
/// input: each rising path has two stages. The XOR's falling path has three, and is matched by the weak
/// devices of `oai`. The transistor of p_hi is wide, so that a p from a lower supply slows the carry little.
/// Lone gates drive little, and end in the smallest inverter. A wire is a pair of ideal switches, so that its
/// load is charged from its supply. A transistor line is: type, drain, gate, source, width in units.
constexpr std::string_view netlist = R"(.subckt inv a y vdd
n y a 0 1
p y a vdd 1
.ends
.subckt buffer a y vdd
n y a 0 3
p y a vdd 3
.ends
.subckt nand a b y vdd
n y a m 1
n m b 0 1
p y a vdd 1
p y b vdd 1
.ends
.subckt nand_carry carry p y vdd
n y carry m 1
n m p 0 2
p y carry vdd 1
p y p vdd 1
.ends
.subckt nand_out a b y vdd
n y a m 2
n m b 0 2
p y a vdd 2
p y b vdd 2
.ends
.subckt oai a b c y vdd
n y a m 1
n y b m 1
n m c 0 1
p k1 a vdd 0.5
p y b k1 0.5
p k2 b vdd 0.5
p y a k2 0.5
p y c vdd 2
.ends
.subckt pg a b g p vdd
x1 a b ng vdd nand
x2 ng g vdd buffer
x3 a b ng np vdd oai
x4 np p vdd buffer
.ends
.subckt grey g_hi p_hi g_lo g vdd
x1 g_hi vdd n1 vdd nand_carry
x2 g_lo p_hi n2 vdd nand_carry
x3 n1 n2 g vdd nand_out
.ends
.subckt black g_hi p_hi g_lo p_lo g p vdd
x1 g_hi p_hi g_lo g vdd grey
x2 p_lo p_hi np vdd nand_carry
x3 vdd np p vdd nand_out
.ends
.subckt sum p c s vdd
x1 c p n1 vdd nand
x2 p c n1 ns vdd oai
x3 ns s vdd buffer
.ends
.subckt nor a b y vdd
n y a 0 1
n y b 0 1
p y a m 1
p m b vdd 1
.ends
.subckt lone_and a b g vdd
x1 a b ng vdd nand
x2 ng g vdd inv
.ends
.subckt lone_or a b g vdd
x1 a b ng vdd nor
x2 ng g vdd inv
.ends
.subckt lone_xor a b p vdd
x1 a b ng vdd nand
x2 a b ng np vdd oai
x3 np p vdd inv
.ends
.subckt wire a g vdd
ehalf half 0 vdd 0 0.5
sup g vdd a half ideal
sdown g 0 half a ideal
.model ideal sw vt=0 ron=1k roff=1e12
.ends
.subckt tie g vdd
rtie g vdd 1k
.ends
.subckt shifter a y vlow vdd
x1 a na vlow inv
n q a 0 4
n nq na 0 4
p k1 nq vdd 0.5
p q a k1 0.5
p k2 q vdd 0.5
p nq na k2 0.5
x2 q y vdd inv
.ends)";

/// The standard cells are as small as their function allows. The full adder is the mirror adder of 28
/// transistors, and the flip-flop has transmission gates and its own clock inverters.
constexpr std::string_view standard_netlist = R"(.subckt va_inv_0 a y vdd
n y a 0 1
p y a vdd 0.5
.ends
.subckt va_inv_1 a y vdd
x1 a y vdd inv
.ends
.subckt va_nand2_0 a b y vdd
n y a m 1
n m b 0 1
p y a vdd 0.5
p y b vdd 0.5
.ends
.subckt va_nand2_1 a b y vdd
x1 a b y vdd nand
.ends
.subckt va_nor2_1 a b y vdd
x1 a b y vdd nor
.ends
.subckt va_aoi21_1 a b c y vdd
n y a m 1
n m b 0 1
n y c 0 1
p k a vdd 1
p k b vdd 1
p y c k 1
.ends
.subckt va_oai21_1 a b c y vdd
n m a 0 1
n m b 0 1
n y c m 1
p y a k 1
p k b vdd 1
p y c vdd 0.5
.ends
.subckt va_xor2_1 a b y vdd
n k a 0 1
n k b 0 1
p k a m 0.5
p m b vdd 0.5
x1 a b k y vdd va_aoi21_1
.ends
.subckt va_xnor2_1 a b y vdd
x1 a b k vdd va_nand2_0
x2 a b k y vdd va_oai21_1
.ends
.subckt va_fa_1 a b ci s co vdd
n nco ci n1 1
n n1 a 0 1
n n1 b 0 1
n nco a n2 1
n n2 b 0 1
p nco ci p1 1
p p1 a vdd 1
p p1 b vdd 1
p nco a p2 0.5
p p2 b vdd 0.5
n ns nco n3 1
n n3 a 0 1
n n3 b 0 1
n n3 ci 0 1
n ns ci n4 1
n n4 a n5 1
n n5 b 0 1
p ns nco p3 0.5
p p3 a vdd 0.5
p p3 b vdd 0.5
p p3 ci vdd 0.5
p ns ci p4 0.5
p p4 a p5 0.5
p p5 b vdd 0.5
x1 ns s vdd inv
x2 nco co vdd inv
.ends
.subckt va_latch d open shut held q vdd
n held open d 1
p held shut d 0.5
x1 held q vdd va_inv_0
n held shut m 1
n m q 0 1
p held open k 0.5
p k q vdd 0.5
.ends
.subckt va_dff_1 clk d q vdd
x1 clk low vdd va_inv_0
x2 low high vdd va_inv_0
x3 d nd vdd va_inv_0
x4 nd low high m1 m2 vdd va_latch
x5 m2 high low s1 s2 vdd va_latch
x6 s2 q vdd inv
.ends
.subckt va_keeper d open shut held q vdd
n held open d 1
p held shut d 0.5
n held shut m 1
n m q 0 1
p held open k 0.5
p k q vdd 0.5
.ends
.subckt va_dffr_1 clk d rn q vdd
x1 clk low vdd va_inv_0
x2 low high vdd va_inv_0
x3 d nd vdd va_inv_0
x4 nd low high m1 m2 vdd va_keeper
x5 m2 high low s1 s2 vdd va_keeper
x6 s2 q vdd inv
x7 rn r vdd va_inv_0
x8 m1 r m2 vdd va_nor2_1
x9 s1 rn s2 vdd va_nand2_0
.ends
.subckt va_icg_1 clk e gclk vdd
x1 clk low vdd va_inv_0
x2 e ne vdd va_inv_0
x3 ne low clk m1 m2 vdd va_latch
x4 clk m2 k vdd va_nand2_0
x5 k gclk vdd inv
x6 k gclk vdd inv
.ends)";

const std::string& all_subcircuits() {
  static const std::string all = [] {
    std::string text = fmt::format("{}\n{}", netlist, standard_netlist);
    for (const OwnCell& cell : own_gates()) {
      const std::string ports =
          lower_case(fmt::format("{} {} vdd", fmt::join(cell.inputs, " "), cell.outputs[0].first));
      for (const int size : cell.larger_sizes) {
        text += fmt::format("\n.subckt {} {}", cell.name_at(size), ports);
        for (int copy = 1; copy <= size; ++copy) text += fmt::format("\nx{} {} {}", copy, ports, cell.name);
        text += "\n.ends";
      }
    }
    return text;
  }();
  return all;
}

/// A transistor wider than one unit is folded into several fingers.
int fingers_in(std::string_view subcircuit) {
  int fingers = 0;
  bool inside = false;
  for (const std::string_view line : split(all_subcircuits(), '\n')) {
    const std::vector<std::string_view> words = split(line, ' ');
    if (words[0] == ".subckt") inside = words[1] == subcircuit;
    if (inside && (words[0] == "n" || words[0] == "p"))
      fingers += static_cast<int>(std::ceil(parse_number(words[4]).value_or(1)));
    if (inside && words[0][0] == 'x') fingers += fingers_in(words.back());
  }
  return fingers;
}

/// Source and drain reach two gate lengths from the gate.
SizedDevice sized_device(const Transistors& transistors, bool is_pmos, std::string_view units) {
  const double width_nm =
      parse_number(units).value_or(1) * (is_pmos ? transistors.pmos_width_nm : transistors.nmos_width_nm);
  return {fmt::format("voltadd_{}{}", is_pmos ? 'p' : 'n', replace_all(std::string(units), ".", "_")),
          is_pmos ? transistors.pmos : transistors.nmos,
          is_pmos,
          width_nm * 1e-9,
          transistors.length_nm * 1e-9,
          width_nm * 2 * transistors.length_nm * 1e-18,
          (width_nm + 4 * transistors.length_nm) * 1e-9};
}

SpiceFiles files_of(const Transistors& transistors, const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  paths.reserve(transistors.model_cards.size());
  for (const std::string& card : transistors.model_cards) paths.push_back(folder / card);
  return read_spice_files(paths, transistors.corners);
}

std::string include_lines(const Transistors& transistors, const std::filesystem::path& folder) {
  if (folder.string() != one_line(folder.string()) ||
      folder.string().find_first_of("\";$") != std::string::npos) {
    reject("SPICE cannot include files from {}, whose name has a quote, ';', '$' or a control character",
           in_quotes(folder.string()));
  }
  std::string text;
  for (const std::string& card : transistors.model_cards) {
    std::filesystem::path path;  // Part by part, because ngspice takes // for a comment.
    for (const std::filesystem::path& part : folder / card) path /= part.has_root_directory() ? "/" : part;
    text += fmt::format(".include \"{}\"\n", path.string());
  }
  return text;
}

}  // namespace

void examine_devices(Transistors& transistors, const std::filesystem::path& folder) {
  transistors.check();
  SpiceFiles files = files_of(transistors, folder);
  transistors.corners = files.corners;
  const SpiceDevices devices(std::move(files));
  for (const bool is_pmos : {false, true}) devices.check(sized_device(transistors, is_pmos, "1"));
  transistors.flatten = !devices.is_plain(transistors.nmos) || !devices.is_plain(transistors.pmos);
}

std::string subcircuit_of(CellKind kind) {
  if (is_wire(kind)) return kind == CellKind::one ? "tie" : "wire";
  return fmt::format("{}{}", is_lone_gate(kind) ? "lone_" : "", name_of(kind));
}

std::string subcircuit_of(const Netlist& of_netlist, InstanceId id) {
  const LibraryCell& cell = of_netlist.cell(id);
  if (!of_netlist.library->standard_cells)
    return subcircuit_of(static_cast<CellKind>(of_netlist.instances[id].type));
  if (cell.use == CellUse::wire) return subcircuit_of(CellKind::a_wire);
  if (fingers_in(cell.name) == 0) reject("there are no transistors for cell {}", in_quotes(cell.name));
  return cell.name;
}

const std::vector<OwnCell>& own_gates() {
  static const std::vector<OwnCell> gates{{"va_inv_0", {"A"}, {{"Y", 0x1}}},
                                          {"va_inv_1", {"A"}, {{"Y", 0x1}}, {2, 4}},
                                          {"va_nand2_0", {"A", "B"}, {{"Y", 0x7}}},
                                          {"va_nand2_1", {"A", "B"}, {{"Y", 0x7}}, {2}},
                                          {"va_nor2_1", {"A", "B"}, {{"Y", 0x1}}, {2}},
                                          {"va_aoi21_1", {"A", "B", "C"}, {{"Y", 0x07}}, {2}},
                                          {"va_oai21_1", {"A", "B", "C"}, {{"Y", 0x1f}}, {2}},
                                          {"va_xor2_1", {"A", "B"}, {{"Y", 0x6}}},
                                          {"va_xnor2_1", {"A", "B"}, {{"Y", 0x9}}},
                                          {"va_fa_1", {"A", "B", "CI"}, {{"S", 0x96}, {"CO", 0xe8}}}};
  return gates;
}

double estimated_area_um2(const Transistors& transistors, const std::string& subcircuit) {
  // In gate lengths, as the Nangate library for FreePDK45 has them.
  constexpr double pitch = 3.8;
  constexpr double height = 28;
  const int pitches = (fingers_in(subcircuit) + 1) / 2 + 1;
  return pitches * pitch * height * std::pow(transistors.length_nm / 1000, 2);
}

std::string spice_library(const Transistors& transistors, const std::filesystem::path& folder,
                          const std::filesystem::path& included_as) {
  transistors.check();
  std::vector<SizedDevice> devices;
  std::string text = fmt::format(".temp {}\n", transistors.temperature_c);
  int count = 0;
  for (const std::string_view line : split(all_subcircuits(), '\n')) {
    const std::vector<std::string_view> words = split(line, ' ');
    if (words[0] != "n" && words[0] != "p") {
      text.append(line).append("\n");
      continue;
    }
    const SizedDevice sized = sized_device(transistors, words[0] == "p", words[4]);
    if (std::ranges::count(devices, sized.subcircuit, &SizedDevice::subcircuit) == 0)
      devices.push_back(sized);
    const std::string start =
        fmt::format("m{} {} {} {} {}", ++count, words[1], words[2], words[3], sized.is_pmos ? "vdd" : "0");
    text += transistors.flatten
                ? fmt::format("x{} {}\n", start, sized.subcircuit)
                : fmt::format("{0} {1} w={2:.12g}n l={3}n ad={4:.4g} as={4:.4g} pd={5:.12g}n ps={5:.12g}n\n",
                              start, sized.device, sized.width * 1e9, transistors.length_nm, sized.area,
                              sized.perimeter * 1e9);
  }
  if (!transistors.flatten) return include_lines(transistors, included_as) + text;
  const SpiceDevices pdk(files_of(transistors, folder));
  for (const bool is_pmos : {false, true}) pdk.check(sized_device(transistors, is_pmos, "1"));
  return flat_devices(pdk, devices, transistors.temperature_c) + text;
}

std::string pulse_source(const std::string& node, double volts,
                         const std::vector<std::pair<double, double>>& high_ps, double ramp_ps) {
  std::string text = fmt::format("v{0} {0} 0 pwl(0 0", node);
  for (const auto& [rise_ps, fall_ps] : high_ps) {
    text += fmt::format("\n+ {0:.9g}p 0 {1:.9g}p {4} {2:.9g}p {4} {3:.9g}p 0", rise_ps - ramp_ps / 2,
                        rise_ps + ramp_ps / 2, fall_ps - ramp_ps / 2, fall_ps + ramp_ps / 2, volts);
  }
  return text + ")\n";
}

}  // namespace voltadd
