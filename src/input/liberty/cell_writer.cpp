#include "input/liberty/cell_writer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <utility>

#include "support/size.hpp"
#include "support/text.hpp"
#include "technology/arc_tables.hpp"

namespace voltadd {
namespace {

/// Seven digits keep a path's delay well within what a search leaves of the clock.
std::string liberty_numbers(std::span<const double> values) {
  return fmt::format("\"{:.7g}\"", fmt::join(values, ", "));
}

std::string liberty_name(const std::string& name) {
  return fmt::format("\"{}\"", replace_all(replace_all(one_line(name), "\\", "_"), "\"", "_"));
}

std::string liberty_limit(std::string_view key, double value) {
  return std::isfinite(value) ? fmt::format(" {} : {:.7g};", key, value) : "";
}

class LibertyWriter {
 public:
  std::string cell_text(const LibraryCell& cell) {
    std::string text = fmt::format("cell ({}) {{ area : {:.7g}; cell_leakage_power : {:.7g};{}\n",
                                   liberty_name(cell.name), cell.area_um2, cell.leakage_nw(1),
                                   cell.use == CellUse::dont_use ? " dont_use : true;"
                                   : cell.use == CellUse::level_shifter
                                       ? " is_level_shifter : true; level_shifter_type : LH;"
                                       : "");
    if (cell.flip_flop) text += state_text(cell, *cell.flip_flop);
    for (int input = 0; input < size_of(cell.inputs); ++input) text += input_text(cell, input);
    for (const OutputPin& pin : cell.outputs) text += output_text(cell, pin);
    return text + "}\n";
  }

  /// For the cells written so far.
  [[nodiscard]] const std::string& templates_text() const { return templates_text_; }

 private:
  enum class Kind { delay, energy, constraint };

  std::string template_of(const SlewLoadTable& table, Kind kind) {
    constexpr std::array slew_variables{"input_net_transition", "input_transition_time",
                                        "constrained_pin_transition"};
    std::string axes;
    int count = 0;
    const auto add_axis = [&](const char* variable, const std::vector<double>& points) {
      if (!points.empty())
        axes +=
            fmt::format(" variable_{0} : {1}; index_{0} ({2});", ++count, variable, liberty_numbers(points));
    };
    add_axis(slew_variables[static_cast<std::size_t>(kind)], table.slews_ps);
    add_axis("total_output_net_capacitance", table.loads_ff);
    if (axes.empty()) return "scalar";
    const auto [known, is_new] = templates_.try_emplace({kind, axes}, fmt::format("t{}", templates_.size()));
    if (is_new)
      templates_text_ +=
          fmt::format("{} ({}) {{{} }}\n", kind == Kind::energy ? "power_lut_template" : "lu_table_template",
                      known->second, axes);
    return known->second;
  }

  std::string table_text(std::string_view key, const SlewLoadTable& table, Kind kind) {
    const std::size_t columns =
        table.slews_ps.empty() || table.loads_ff.empty() ? table.values.size() : table.loads_ff.size();
    std::vector<std::string> rows;
    for (std::size_t first = 0; first < table.values.size(); first += columns)
      rows.push_back(liberty_numbers({&table.values[first], columns}));
    return fmt::format("   {} ({}) {{ values ({}); }}\n", key, template_of(table, kind),
                       fmt::join(rows, ", "));
  }

  static const char* word_of(int edge) { return edge == rising ? "rise" : "fall"; }

  static std::string state_text(const LibraryCell& cell, const FlipFlop& flip_flop) {
    const std::string& clock = cell.inputs[flip_flop.clock].name;
    const std::string& data = cell.inputs[flip_flop.data].name;
    if (flip_flop.gates_clock) {
      const auto test =
          std::ranges::find_if(cell.inputs, [](const InputPin& pin) { return pin.tied_to.has_value(); });
      return fmt::format(
          " clock_gating_integrated_cell : latch_posedge{};\n latch (IQ, IQN) {{ enable : {}; data_in : {}; "
          "}}\n",
          test == cell.inputs.end() ? "" : "_precontrol", liberty_name("!" + clock),
          liberty_name(test == cell.inputs.end() ? data : data + " | " + test->name));
    }
    const bool inverse = flip_flop.state_is_inverse;
    const std::string next = flip_flop.enable == no_pin ? data
                                                        : fmt::format("({0} & {1}) | (IQ & !{1})", data,
                                                                      cell.inputs[flip_flop.enable].name);
    std::string text =
        fmt::format(" ff ({}) {{ clocked_on : {}; next_state : {};", inverse ? "IQN, IQ" : "IQ, IQN",
                    liberty_name(clock), liberty_name(inverse ? "!(" + next + ")" : next));
    const char* clear = inverse ? "preset" : "clear";
    // Any other control is never active, so it does not matter what it is called.
    const char* other = inverse ? "clear" : "preset";
    for (int input = 0; input < size_of(cell.inputs); ++input) {
      if (const InputPin& pin = cell.inputs[input]; pin.tied_to)
        text += fmt::format(" {} : {};", input == flip_flop.clear ? clear : std::exchange(other, clear),
                            liberty_name((*pin.tied_to ? "!" : "") + pin.name));
    }
    return text + " }" + (flip_flop.clear == no_pin ? "" : fmt::format(" {} : true;", clear_attribute)) +
           "\n";
  }

  static std::string clock_limits_text(const FlipFlop& flip_flop) {
    std::string text;
    for (const auto& [key, time_ps] : {std::pair("min_period", flip_flop.min_period_ps(1)),
                                       {"min_pulse_width_high", flip_flop.min_pulse_ps(1)},
                                       {"min_pulse_width_low", flip_flop.min_pulse_ps(1)}})
      text += time_ps > 0 ? liberty_limit(key, time_ps) : "";
    return text;
  }

  std::string check_text(std::string_view type, const std::vector<TimingArc>& arcs, int input,
                         const std::string& clock) {
    if (arcs.empty()) return "";
    std::string text =
        fmt::format("\n  timing () {{ related_pin : {}; timing_type : {};\n", liberty_name(clock), type);
    for (const TimingArc& arc : arcs) {
      if (arc.inputs == 1U << input)
        text += table_text(fmt::format("{}_constraint", word_of(arc.input_edge)), arc.figures->delay_ps[0],
                           Kind::constraint);
    }
    return text + "  }";
  }

  std::string input_text(const LibraryCell& cell, int input) {
    const InputPin& pin = cell.inputs[input];
    std::string text =
        fmt::format(" pin ({}) {{ direction : input; capacitance : {:.7g};{}{}", liberty_name(pin.name),
                    pin.load_ff, liberty_limit("max_transition", pin.max_transition_ps[0]),
                    cell.flip_flop && cell.flip_flop->clock == input ? " clock : true;" : "");
    if (cell.is_clock_gate())
      text += fmt::format(" clock_gate_{}_pin : true;", pin.tied_to           ? "test"
                                                        : cell.samples(input) ? "enable"
                                                                              : "clock");
    if (pin.fanout_load != 1) text += liberty_limit("fanout_load", pin.fanout_load);
    if (cell.flip_flop && cell.flip_flop->clock == input) text += clock_limits_text(*cell.flip_flop);
    for (const int edge : {rising, falling}) {
      if (pin.edge_loads_ff[edge][0] != pin.load_ff)
        text += fmt::format(" {0}_capacitance_range ({1:.7g}, {1:.7g});", word_of(edge),
                            pin.edge_loads_ff[edge][0]);
    }
    const auto costs = [](const std::vector<SlewLoadTable>& tables) {
      return std::ranges::count(tables[0].values, 0.0) < size_of(tables[0].values);
    };
    const auto add_power = [&](const std::string& when, double more_fj) {
      SlewLoadTable fall_fj = pin.energy_fj[falling][0];
      for (double& value : fall_fj.values) value += more_fj;
      text += fmt::format("\n  internal_power () {{{}\n",
                          when.empty() ? "" : " when : " + liberty_name(when) + ";");
      text += table_text("rise_power", pin.energy_fj[rising][0], Kind::energy);
      text += table_text("fall_power", fall_fj, Kind::energy) + "  }";
    };
    if (const auto& ff = cell.flip_flop; ff && ff->clock == input && ff->holding_one_fj(1) != 0) {
      // With an enable, the data says nothing of what is held.
      const std::string& held = ff->enable == no_pin ? cell.inputs[ff->data].name : cell.outputs[0].name;
      const double half_fj = ff->holding_one_fj(1) / (ff->enable != no_pin && cell.inverts() ? -2 : 2);
      add_power(held, half_fj);
      add_power("!" + held, -half_fj);
    } else if (std::ranges::any_of(pin.energy_fj, costs)) {
      add_power("", 0);
    }
    if (const auto& ff = cell.flip_flop; ff && ff->samples(input)) {
      text += check_text("setup_rising", ff->setup, input, cell.inputs[ff->clock].name);
      text += check_text("hold_rising", ff->hold, input, cell.inputs[ff->clock].name);
    }
    return text + " }\n";
  }

  static std::string step_text(const TimingArc& arc, int input, const ArcStep& step) {
    if (step == ArcStep{}) return "";
    std::vector<double> numbers{static_cast<double>(arc.output_edge), static_cast<double>(input)};
    for (const ArcStepTerm& term : arc_step_terms) numbers.push_back(step.*term.field);
    return fmt::format("   {} : {};\n", step_attribute, liberty_numbers(numbers));
  }

  /// The levels of the other inputs at which an output follows `input`, or its inverse.
  static std::string when_text(const LibraryCell& cell, const OutputPin& pin, int input, bool inverts) {
    const int count = size_of(cell.inputs);
    const auto states_for = [&](bool inverse) {
      return states_after(pin.function, count, 1U << input, rising, inverse ? falling : rising);
    };
    if (cell.flip_flop || states_for(!inverts) == 0) return "";
    const Truth states = states_for(inverts);
    OutputPin condition("", states | states >> (1U << input), count);
    condition.spell_formula(cell.inputs);
    return fmt::format(" when : {};", function_text(condition));
  }

  static std::string function_text(const OutputPin& pin) {
    return liberty_name(replace_all(replace_all(replace_all(pin.formula, "@", ""), "~", "!"), "1'b", ""));
  }

  std::string timing_tables(const TimingArc& arc) {
    const char* word = word_of(arc.output_edge);
    std::string text = table_text(fmt::format("cell_{}", word), arc.figures->delay_ps[0], Kind::delay);
    text += table_text(fmt::format("{}_transition", word), arc.figures->slew_ps[0], Kind::delay);
    text += step_text(arc, std::countr_zero(arc.inputs), arc.step);
    return text + (arc.early_share < 1
                       ? fmt::format("   {}_{} : {:.3g};\n", early_attribute, word, arc.early_share)
                       : "");
  }

  std::string chained_text(const LibraryCell& cell, const OutputPin& pin, bool inverts) {
    std::string tables;
    for (const TimingArc& arc : pin.chained_arcs)
      tables += (arc.input_edge != arc.output_edge) == inverts ? timing_tables(arc) : "";
    if (tables.empty()) return "";
    return fmt::format("  timing () {{ related_pin : {}; timing_sense : {}_unate;\n{}  }}\n",
                       liberty_name(cell.outputs[&pin == cell.outputs.data() ? 1 : 0].name),
                       inverts ? "negative" : "positive", tables);
  }

  std::string arcs_text(const LibraryCell& cell, const OutputPin& pin, int input, bool inverts) {
    std::string timing;
    std::string power;
    const TimingArc* last = nullptr;
    for (const TimingArc& arc : pin.arcs) {
      if (arc.inputs != 1U << input || (!cell.flip_flop && arc.input_edge != arc.output_edge) != inverts)
        continue;
      const bool is_twin = last != nullptr && arc.has_edges_of(*last);
      last = &arc;
      if (!is_twin) {
        timing += timing_tables(arc);
        power += table_text(fmt::format("{}_power", word_of(arc.output_edge)), arc.figures->energy_fj[0],
                            Kind::energy);
      }
      timing += step_text(arc, arc.side_input, arc.side_step);
    }
    if (last == nullptr) return "";
    const std::string related = fmt::format("related_pin : {};", liberty_name(cell.inputs[input].name));
    const std::string sense = cell.stores_data() ? "timing_type : rising_edge"
                              : inverts          ? "timing_sense : negative_unate"
                                                 : "timing_sense : positive_unate";
    return fmt::format("  timing () {{ {0} {1};\n{2}  }}\n  internal_power () {{ {0}{3}\n{4}  }}\n", related,
                       sense, timing, when_text(cell, pin, input, inverts), power);
  }

  std::string output_text(const LibraryCell& cell, const OutputPin& pin) {
    std::string text = fmt::format(
        " pin ({}) {{ direction : output; function : {};{}{}{}\n", liberty_name(pin.name),
        cell.is_clock_gate() ? liberty_name(cell.inputs[cell.flip_flop.value().clock].name + " & IQ") +
                                   "; clock_gate_out_pin : true"
        : cell.flip_flop ? liberty_name(pin.function == 0b10 ? "IQ" : "IQN")
                         : function_text(pin),
        liberty_limit("max_capacitance", pin.max_capacitance_ff[0]),
        liberty_limit("max_transition", pin.max_transition_ps[0]),
        liberty_limit("max_fanout", pin.max_fanout[0]));
    for (int input = 0; input < size_of(cell.inputs); ++input) {
      for (const bool inverts : {false, true}) text += arcs_text(cell, pin, input, inverts);
    }
    for (const bool inverts : {false, true}) text += chained_text(cell, pin, inverts);
    return text + " }\n";
  }

  std::map<std::pair<Kind, std::string>, std::string> templates_;
  std::string templates_text_;
};

}  // namespace

std::string write_liberty(const CellLibrary& library, const std::string& name) {
  LibertyWriter writer;
  std::string cells;
  for (const LibraryCell& cell : library.cells) {
    if (cell.use != CellUse::wire) cells += writer.cell_text(cell);
  }
  std::string text = fmt::format(
      "library ({0}) {{\ndelay_model : table_lookup; nom_voltage : {1}; nom_process : 1;\n"
      "time_unit : \"1ps\"; voltage_unit : \"1V\"; current_unit : \"1mA\"; leakage_power_unit : \"1nW\"; "
      "capacitive_load_unit (1, ff);\n"
      "define ({2}, library, string); define ({3}, timing, string);\n{2} : {4};\n",
      liberty_name(name), library.supplies_v[0], slews_attribute, step_attribute,
      liberty_numbers(std::array{library.input_slews_ps[rising][0], library.step_slews_ps[rising][0],
                                 library.step_slews_ps[falling][0]}));
  text += fmt::format("define ({}, cell, boolean);\n", clear_attribute);
  for (const char* edge : {"rise", "fall"})
    text += fmt::format(
        "define ({1}_{0}, timing, float);\ninput_threshold_pct_{0} : 50; output_threshold_pct_{0} : 50; "
        "slew_lower_threshold_pct_{0} : 20; "
        "slew_upper_threshold_pct_{0} : 80;\n",
        edge, early_attribute);
  return text + writer.templates_text() + cells + "}\n";
}

}  // namespace voltadd
