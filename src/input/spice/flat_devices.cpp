// A PDK's transistor is a subcircuit with up to hundreds of size bins, which ngspice expands for every
// instance. So ngspice expands each size once here, and its expansion is kept with the one bin that it chose.

#include "input/spice/flat_devices.hpp"

#include <algorithm>
#include <cmath>

#include "input/spice/ngspice_run.hpp"
#include "input/text_file.hpp"
#include "support/file_set.hpp"
#include "support/temporary_folder.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::string_view terminals = "dgsb";
constexpr std::size_t max_log_bytes = 1024 * mebibyte;

/// Off, linear and saturated, and with the bulk either way. Volts at drain, gate and bulk, for an nmos.
constexpr std::array<std::array<double, 3>, 4> probe_biases{
    {{1, 0, 0}, {0.05, 1, 0.3}, {1, 0.5, -0.3}, {1, 1, 0}}};

/// Prints the current at every terminal, steady and at 1 GHz, where it shows the capacitances.
std::string probe_bench(const std::vector<SizedDevice>& devices, double temperature_c) {
  std::string text =
      fmt::format(".temp {}\nvd d 0 0 ac 1 90\nvg g 0 0 ac 2\nvs s 0 0\nvb b 0 0 ac 0.3\n", temperature_c);
  std::string prints;
  for (const SizedDevice& sized : devices) {
    text += fmt::format("x{0} {0}_d {0}_g {0}_s {0}_b {0}\n", sized.subcircuit);
    for (const char terminal : terminals) {
      text +=
          fmt::format("e{0}_{1} {0}_{1} 0 {1} 0 {2}\n", sized.subcircuit, terminal, sized.is_pmos ? -1 : 1);
      prints += fmt::format("print i(e{}_{})\n", sized.subcircuit, terminal);
    }
  }
  text += ".control\nset num_threads=1\nset altshow\n";
  for (const auto& [drain, gate, bulk] : probe_biases)
    text += fmt::format("alter vd {}\nalter vg {}\nalter vb {}\nop\n{}ac lin 1 1g 1g\n{}", drain, gate, bulk,
                        prints, prints);
  return text + "show all : m\nquit\n.endc\n.end\n";
}

struct Probe {
  std::vector<double> amperes;                ///< Empty if ngspice failed.
  std::map<std::string, std::string> models;  ///< By element: the model or bin that ngspice took.
  std::vector<std::string> lines = {};        ///< The deck, expanded.
  std::string complaint = {};
};

Probe probe(const std::string& cards, const std::vector<SizedDevice>& devices, double temperature_c) {
  const TemporaryFolder folder;
  write_file(folder.path() / "deck.sp", "probe\n" + cards + probe_bench(devices, temperature_c));
  // The `listing` command would cut the long lines of real models short.
  run_ngspice(folder.path(), {}, "set ngdebug\n");
  Probe result;
  std::string element;
  const std::string log = read_text(folder.path() / "log", max_log_bytes);
  for (const std::string_view line : split(log, '\n')) {
    const std::string_view value = trimmed(line.substr(line.find('=') + 1));
    if (line.ends_with(':')) element = line.substr(0, line.size() - 1);
    if (trimmed(line).starts_with("model ")) result.models[element] = value;
    if (!line.starts_with("i(e")) continue;
    for (const std::string_view part : split(value, ','))
      result.amperes.push_back(parse_number(trimmed(part)).value_or(NAN));
  }
  // One steady current and one complex.
  if (result.amperes.size() != 3 * probe_biases.size() * terminals.size() * devices.size())
    return {.amperes = {}, .models = {}, .complaint = ngspice_complaint(folder.path())};
  std::error_code error;
  if (!std::filesystem::exists(folder.path() / "debug-out3.txt", error)) return result;
  const std::string deck = read_text(folder.path() / "debug-out3.txt", max_log_bytes);
  const std::string_view uncommented = std::string_view(deck).substr(0, deck.find("* complete deck *"));
  for (const std::string_view line : split(uncommented, '\n'))
    result.lines.emplace_back(line.substr(std::min(line.find_first_not_of(" 0123456789"), line.size())));
  return result;
}

/// The words of a line, with each `name = value` as one.
std::vector<std::string> spice_words(std::string_view line) {
  std::vector<std::string> words;
  for (const std::string_view word : split(line, ' ')) {
    if (word.empty()) continue;
    if (words.empty() || (!words.back().ends_with('=') && word[0] != '=')) words.emplace_back();
    words.back() += word;
  }
  return words;
}

std::string model_card(const Probe& expansion, const std::string& model, const std::string& name) {
  const std::string start = fmt::format(".model {} ", model);
  const auto line =
      std::ranges::find_if(expansion.lines, [&](const std::string& own) { return own.starts_with(start); });
  if (line == expansion.lines.end()) return "";
  std::string text = ".model " + name;
  int count = 0;
  for (const std::string& word : spice_words(line->substr(start.size())))
    text += (count++ % 6 == 1 ? "\n+ " : " ") + word;
  return text + "\n";
}

std::string flat_device(const Probe& expansion, const std::string& name, const std::string& options) {
  const std::string path = fmt::format("x{}.", name);
  std::string models;
  std::string elements;
  int count = 0;
  for (const std::string& line : expansion.lines) {
    if (line.size() < 2 || line[0] == '.' || !std::string_view(line).substr(1).starts_with("." + path))
      continue;
    std::vector<std::string> words = spice_words(line);
    if (const auto taken = expansion.models.find(words[0]); taken != expansion.models.end()) {
      const std::string& model = taken->second;
      const auto word = std::find_if(words.rbegin(), words.rend(), [&](const std::string& own) {
        return own == model || own == model.substr(0, model.rfind('.'));
      });
      if (word != words.rend()) {
        *word = fmt::format("{}_m{}", name, ++count);
        models += model_card(expansion, model, *word);
      }
    }
    elements += fmt::format("{}\n", fmt::join(words, " "));
  }
  for (const char terminal : terminals)
    elements = replace_all(elements, fmt::format("{}_{}", name, terminal), std::string(1, terminal));
  return fmt::format("{}{}.subckt {} d g s b\n{}.ends\n", models, options, name,
                     replace_all(elements, path, "own_"));
}

bool same_currents(const Probe& original, const Probe& flat) {
  // ngspice prints seven digits, and solves to a picoampere.
  return std::ranges::equal(original.amperes, flat.amperes,
                            [](double x, double y) { return std::abs(x - y) <= 1e-5 * std::abs(x) + 1e-13; });
}

}  // namespace

std::string flat_devices(const SpiceDevices& pdk, const std::vector<SizedDevice>& devices,
                         double temperature_c) {
  std::string cards = pdk.excerpt(devices);
  // The probe sees only the four terminals, so it could not tell what a flat device has lost.
  if (pdk.uses_global_node(devices)) return cards;
  try {
    const Probe original = probe(cards, devices, temperature_c);
    if (original.amperes.empty()) {
      const bool lacks_bin = original.complaint.find("valid modelname") != std::string::npos;
      throw InputError(
          original.complaint +
          (lacks_bin
               ? "\nPerhaps no bin holds a transistor of that size. The cells need half to four times the "
                 "unit widths, so change --length, --nmos-width or --pmos-width"
               : ""));
    }
    std::string flat;
    for (const SizedDevice& sized : devices) flat += flat_device(original, sized.subcircuit, pdk.options());
    if (same_currents(original, probe(flat, devices, temperature_c))) return flat;
  } catch (const NgspiceMissing&) {
    return cards;
  }
  return cards;
}

}  // namespace voltadd
