#include "input/liberty/cell_reader.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "input/liberty/cell_writer.hpp"
#include "support/parallel.hpp"
#include "support/size.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

/// value(slew, load) at every point that any of `tables` has.
template <class Value>
SlewLoadTable on_all_points(const std::vector<const LibertyTable*>& tables, Value value) {
  std::set<double> slews_ps;
  std::set<double> loads_ff;
  for (const LibertyTable* table : tables) {
    slews_ps.insert(table->slews_ps.begin(), table->slews_ps.end());
    loads_ff.insert(table->loads_ff.begin(), table->loads_ff.end());
  }
  return tabulated({slews_ps.begin(), slews_ps.end()}, {loads_ff.begin(), loads_ff.end()}, value);
}

/// Where tables cross between two points, a line between their maxima lies above them all. So the first
/// intervals, in which most cells work, get more points if they need them.
SlewLoadTable largest_of(const std::vector<const LibertyTable*>& tables) {
  constexpr std::size_t intervals = 2;
  constexpr int parts = 4;
  constexpr double tolerance = 0.002;
  const auto largest = [&](double slew_ps, double load_ff) {
    double value = -no_limit;
    for (const LibertyTable* table : tables) value = std::max(value, table->at(slew_ps, load_ff));
    return value;
  };
  const auto finer = [](std::vector<double> points) {
    for (std::size_t i = 0, given = points.size(); i < intervals && i + 1 < given; ++i) {
      for (int part = 1; part < parts; ++part)
        points.push_back(std::lerp(points[i], points[i + 1], 1.0 * part / parts));
    }
    std::ranges::sort(points);
    return points;
  };
  const SlewLoadTable coarse = on_all_points(tables, largest);
  bool is_close = true;
  const SlewLoadTable fine =
      tabulated(finer(coarse.slews_ps), finer(coarse.loads_ff), [&](double slew_ps, double load_ff) {
        const double value = largest(slew_ps, load_ff);
        is_close = is_close && coarse.at(slew_ps, load_ff) <= value + tolerance * std::abs(value);
        return value;
      });
  return is_close ? coarse : fine;
}

/// The least that any of the tables is of the largest, at the slews and loads of short paths.
double least_share(const std::vector<const LibertyTable*>& tables, const SlewLoadTable& largest) {
  constexpr std::size_t points = 3;
  const auto first = [=](std::vector<double> axis) {
    axis.resize(std::clamp<std::size_t>(axis.size(), 1, points));
    return axis;
  };
  double share = 1;
  for (const LibertyTable* table : tables) {
    for (const double slew_ps : first(table->slews_ps)) {
      for (const double load_ff : first(table->loads_ff)) {
        if (const double most = largest.at(slew_ps, load_ff); most > 0)
          share = std::min(share, table->at(slew_ps, load_ff) / most);
      }
    }
  }
  return std::max(0.0, std::round(100 * share) / 100);
}

SlewLoadTable sum_of(const std::vector<PowerTerm>& terms) {
  std::vector<const LibertyTable*> tables(terms.size());
  std::ranges::transform(terms, tables.begin(), &PowerTerm::table);
  return on_all_points(tables, [&](double slew_ps, double load_ff) {
    double sum = 0;
    for (const PowerTerm& term : terms) sum += term.table->at(slew_ps, load_ff) / term.divisor;
    return sum;
  });
}

/// The mean over `states`, times `sign`. For an input pin, a state that no group covers costs nothing.
std::vector<PowerTerm> mean_terms(const std::vector<LibertyGroup>& powers, int input, unsigned states,
                                  int edge, bool of_input, double sign = 1) {
  std::vector<PowerTerm> all;
  for (unsigned state = 0; state < 32; ++state) {
    const auto covers = [&](const LibertyGroup& group) {
      return (group.when.value_or(~0U) >> state & 1U) != 0;
    };
    if ((states >> state & 1U) == 0 || (of_input && std::ranges::none_of(powers, covers))) continue;
    for (const PowerTerm& term : power_terms(powers, input, state, edge))
      all.push_back({term.table, term.divisor * sign * std::popcount(states)});
  }
  return all;
}

class CellReader {
 public:
  CellReader(const LibertyLibrary& file, const LibertyNode& node, double input_slew_ps)
      : file_(file), node_(node), input_slew_ps_(input_slew_ps), cell_{.name = node.value()} {}

  /// Unset for a cell that a netlist cannot hold, or that lacks a table.
  std::optional<LibraryCell> read() {
    if (!find_pins() || !find_functions()) return std::nullopt;
    for (int input = 0; input < size_of(inputs_); ++input) read_input(input);
    for (std::size_t output = 0; output < outputs_.size(); ++output) {
      if (!read_output(*outputs_[output], cell_.outputs[output])) return std::nullopt;
    }
    if (cell_.flip_flop && !read_checks(*cell_.flip_flop)) return std::nullopt;
    cell_.area_um2 = limit(node_, "area", "", 1, 0);
    cell_.leakage_nw = Curve::power_law(file_.leakage_nw(node_), 1, 0);
    cell_.use = use();
    return std::move(cell_);
  }

 private:
  /// Only a gate with a latch keeps the glitches of its enable from the clock.
  [[nodiscard]] bool gates_clock() const {
    return node_.value("clock_gating_integrated_cell").starts_with("latch_posedge");
  }

  bool find_pins() {
    const auto has = [&](const char* key) { return node_.find(key) != nullptr; };
    if (has("bus") || has("bundle") || has("ff_bank")) return false;
    if (!gates_clock() && (has("latch") || has("statetable") || has("clock_gating_integrated_cell")))
      return false;
    for (const LibertyNode* pin : node_.all("pin")) {
      const std::string direction = pin->value("direction");
      if (direction == "inout" || pin->find("three_state") != nullptr) return false;
      for (const std::string& name : pin->values) {
        if (direction != "internal" && !is_identifier(name)) return false;
        if (direction == "input") cell_.inputs.push_back({name});
        if (direction == "input") inputs_.push_back(pin);
        if (direction == "output") outputs_.push_back(pin);
      }
    }
    return size_of(inputs_) <= max_cell_inputs && !outputs_.empty() && size_of(outputs_) <= max_cell_outputs;
  }

  /// The input that an expression is, or is the inverse of.
  [[nodiscard]] std::optional<PinLiteral> literal_in(const std::string& expression) const {
    const std::optional<unsigned> truth = evaluate_function(expression, names_);
    for (int input = 0; input < size_of(inputs_); ++input) {
      if (truth == names_[input].second || truth == ~names_[input].second)
        return PinLiteral{input, truth != names_[input].second};
    }
    return std::nullopt;
  }

  bool find_flip_flop(const LibertyNode& ff) {
    const std::optional<PinLiteral> clock = literal_in(ff.value("clocked_on"));
    next_ = evaluate_function(ff.value("next_state"), names_).value_or(0);
    if (!clock || clock->inverted) return false;
    for (int data = 0; data < size_of(inputs_); ++data) {
      for (int enable = no_pin; enable < size_of(inputs_); ++enable) {
        const unsigned loads = enable == no_pin ? ~0U : names_[enable].second;
        if (next_ == ((loads & names_[data].second) | (~loads & stored_)))
          cell_.flip_flop = {clock->input, data, enable};
      }
    }
    if (!cell_.flip_flop) return false;
    // Older files of voltadd's own call any such pin a clear.
    const bool names_truly =
        file_.root().find(slews_attribute) == nullptr || node_.find(clear_attribute) != nullptr;
    for (const std::string_view key : {"clear", "preset"}) {
      const std::optional<PinLiteral> control = literal_in(ff.value(key));
      if (!control) continue;
      cell_.inputs[control->input].tied_to = control->inverted;
      if (key == "clear" && names_truly) cell_.flip_flop->clear = control->input;
      states_ &= control->inverted ? names_[control->input].second : ~names_[control->input].second;
    }
    return std::ranges::count_if(cell_.inputs, [](const InputPin& pin) { return !pin.tied_to; }) ==
           (cell_.flip_flop->enable == no_pin ? 2 : 3);
  }

  /// Any other input is for tests, and forces the clock on while it is 1.
  bool find_clock_gate() {
    const auto marked = [&](std::string_view key) {
      return static_cast<int>(
          std::ranges::find_if(inputs_, [&](const LibertyNode* pin) { return pin->value(key) == "true"; }) -
          inputs_.begin());
    };
    const FlipFlop gate{.clock = marked("clock_gate_clock_pin"),
                        .data = marked("clock_gate_enable_pin"),
                        .gates_clock = true};
    if (std::max(gate.clock, gate.data) == size_of(inputs_) || gate.clock == gate.data ||
        outputs_.size() != 1)
      return false;
    for (int input = 0; input < size_of(inputs_); ++input) {
      if (input == gate.clock || input == gate.data) continue;
      if (input != marked("clock_gate_test_pin")) return false;
      cell_.inputs[input].tied_to = false;
      states_ &= ~names_[input].second;
    }
    const unsigned enabled = names_[gate.data].second;
    for (const LibertyNode* pin : node_.all("pin")) {
      if (pin->value("direction") == "internal") names_.emplace_back(pin->value(), enabled);
    }
    for (const LibertyNode* latch : node_.all("latch")) {
      for (std::size_t i = 0; i < latch->values.size(); ++i)
        names_.emplace_back(latch->values[i], i == 0 ? enabled : ~enabled);
    }
    names_.emplace_back(outputs_[0]->value(), enabled & names_[gate.clock].second);
    cell_.outputs.emplace_back(outputs_[0]->value(), 0b10, 1);
    cell_.flip_flop = gate;
    return true;
  }

  bool find_functions() {
    std::vector<std::string> names;
    names.reserve(cell_.inputs.size());
    for (const InputPin& pin : cell_.inputs) names.push_back(pin.name);
    const LibertyNode* ff = node_.find("ff");
    if (ff != nullptr) names.push_back(ff->value());
    names_ = named_inputs(names);
    states_ = size_of(names) > max_cell_inputs ? ~0U : all_states(size_of(names));
    if (gates_clock()) return ff == nullptr && find_clock_gate();
    if (ff != nullptr) {
      stored_ = names_.back().second;
      if (ff->values.size() > 1) names_.emplace_back(ff->values[1], ~stored_);
      if (!find_flip_flop(*ff)) return false;
    }
    for (const LibertyNode* pin : outputs_) {
      const std::optional<unsigned> truth = evaluate_function(pin->value("function"), names_);
      if (!truth || (ff != nullptr && truth != stored_ && truth != ~stored_)) return false;
      names_.emplace_back(pin->value(), *truth);
      if (ff != nullptr) {
        cell_.outputs.emplace_back(pin->value(), truth == stored_ ? 0b10 : 0b01, 1);
      } else {
        cell_.outputs.emplace_back(pin->value(), *truth & states_, size_of(inputs_))
            .spell_formula(cell_.inputs);
      }
    }
    return true;
  }

  /// Cells for power gating need supplies of their own.
  [[nodiscard]] CellUse use() const {
    const auto is = [&](const char* key) { return node_.value(key) == "true"; };
    const bool has_backup = std::ranges::any_of(node_.all("pg_pin"), [](const LibertyNode* pin) {
      return pin->value("pg_type").starts_with("backup");
    });
    if (is("dont_use")) return CellUse::dont_use;
    if (is("is_level_shifter"))
      return node_.value("level_shifter_type") != "HL" && cell_.inputs.size() == 1 &&
                     cell_.outputs[0].function == 0b10
                 ? CellUse::level_shifter
                 : CellUse::dont_use;
    return is("is_isolation_cell") || is("always_on") || is("pad_cell") || has_backup ? CellUse::dont_use
                                                                                      : CellUse::free;
  }

  [[nodiscard]] double limit(const LibertyNode& group, std::string_view key, std::string_view library_key,
                             double unit, double fallback = no_limit) const {
    const LibertyNode* given = group.find(key) != nullptr ? group.find(key) : file_.root().find(library_key);
    return given != nullptr ? file_.number(*given) * unit : fallback;
  }

  [[nodiscard]] std::vector<LibertyGroup> powers_of(const LibertyNode& pin) const {
    std::vector<LibertyGroup> groups;
    for (const LibertyNode* group : pin.all("internal_power"))
      groups.push_back(file_.group(node_, *group, names_, inputs_.size()));
    return groups;
  }

  /// The states of a flip-flop in which a clock changes nothing.
  [[nodiscard]] unsigned holding(const FlipFlop& flip_flop) const {
    return flip_flop.gates_clock ? ~names_[flip_flop.data].second : ~(next_ ^ stored_);
  }

  void read_input(int input) {
    InputPin& pin = cell_.inputs[input];
    const LibertyNode& node = *inputs_[input];
    pin.max_transition_ps = {limit(node, "max_transition", "default_max_transition", file_.unit_ps())};
    pin.fanout_load = limit(node, "fanout_load", "default_fanout_load", 1, 1);
    const std::vector<LibertyGroup> powers = powers_of(node);
    double holding_one_fj = 0;
    for (const int edge : {rising, falling}) {
      const std::string key = edge == rising ? "rise_capacitance" : "fall_capacitance";
      pin.load_ff += file_.pin_ff(node_, node, key, false) / 2;
      pin.edge_loads_ff[edge] = {file_.pin_ff(node_, node, key)};
      unsigned states = states_ & (edge == rising ? names_[input].second : ~names_[input].second);
      // Data changes while the clock is low. What a new value adds to the clock's energy goes to the output.
      if (const auto& ff = cell_.flip_flop)
        states &= input == ff->clock ? holding(*ff) : ~names_[ff->clock].second;
      pin.energy_fj[edge] = {sum_of(mean_terms(powers, input, states, edge, true))};
      if (!cell_.stores_data() || input != cell_.flip_flop->clock) continue;
      holding_one_fj += sum_of(mean_terms(powers, input, states & stored_, edge, true)).values[0] -
                        sum_of(mean_terms(powers, input, states & ~stored_, edge, true)).values[0];
      cell_.flip_flop->holding_one_fj = Curve::power_law(holding_one_fj, 1, 0);
    }
  }

  /// With what its clock pin spends beyond an idle edge.
  [[nodiscard]] SlewLoadTable clock_gate_energy_fj(const FlipFlop& gate,
                                                   const std::vector<LibertyGroup>& powers, int edge) const {
    const unsigned after =
        states_ & (edge == rising ? names_[gate.clock].second : ~names_[gate.clock].second);
    const std::vector<LibertyGroup> of_clock = powers_of(*inputs_[gate.clock]);
    std::vector<PowerTerm> terms = mean_terms(powers, gate.clock, after & ~holding(gate), edge, false);
    std::ranges::copy(mean_terms(of_clock, gate.clock, after & ~holding(gate), edge, true),
                      std::back_inserter(terms));
    std::ranges::copy(mean_terms(of_clock, gate.clock, after & holding(gate), edge, true, -1),
                      std::back_inserter(terms));
    return sum_of(terms);
  }

  [[nodiscard]] SlewLoadTable flip_flop_energy_fj(const FlipFlop& ff, const std::vector<LibertyGroup>& powers,
                                                  const OutputPin& pin, int edge) const {
    if (ff.gates_clock) return clock_gate_energy_fj(ff, powers, edge);
    const unsigned clocked = states_ & names_[ff.clock].second;
    const unsigned new_data = (edge == rising) == (pin.function == 0b10) ? next_ : ~next_;
    std::vector<PowerTerm> terms =
        mean_terms(powers, ff.clock, clocked & new_data & holding(ff), edge, false);
    const std::vector<LibertyGroup> of_clock =
        &pin == cell_.outputs.data() ? powers_of(*inputs_[ff.clock]) : std::vector<LibertyGroup>();
    std::ranges::copy(mean_terms(of_clock, ff.clock, clocked & new_data & ~holding(ff), rising, true),
                      std::back_inserter(terms));
    std::ranges::copy(mean_terms(of_clock, ff.clock, clocked & holding(ff), rising, true, -1),
                      std::back_inserter(terms));
    return sum_of(terms);
  }

  /// Gives the last arc the steps that voltadd's own files state, and a twin for each further side input.
  void add_steps(const LibertyNode& timing, OutputPin& pin) const {
    for (const LibertyNode* entry : timing.all(step_attribute)) {
      const std::vector<double> terms = file_.numbers(*entry, 1);
      if (terms.size() != 2 + arc_step_terms.size() || terms[1] < 0 || terms[1] >= size_of(inputs_))
        file_.fail(*entry, "expected an edge, the place of an input, and four terms");
      if (terms[0] != pin.arcs.back().output_edge) continue;
      const ArcStep step{terms[2], terms[3], terms[4], terms[5]};
      if (const auto input = static_cast<int>(terms[1]); 1U << input == pin.arcs.back().inputs) {
        pin.arcs.back().step = step;
      } else {
        if (const TimingArc twin = pin.arcs.back(); twin.side_input != no_pin) pin.arcs.push_back(twin);
        std::tie(pin.arcs.back().side_input, pin.arcs.back().side_step) = std::tie(input, step);
      }
    }
  }

  struct Timing {
    const LibertyNode* node;
    LibertyGroup group;
  };

  /// False if the function can take the arc, and no group times it.
  bool add_arc(const std::vector<Timing>& timings, const std::vector<LibertyGroup>& powers, TimingArc arc,
               OutputPin& pin) const {
    const int input = std::countr_zero(arc.inputs);
    const Truth states = cell_.flip_flop ? ~0U
                                         : states_after(pin.function, size_of(inputs_), arc.inputs,
                                                        arc.input_edge, arc.output_edge);
    std::vector<const LibertyTable*> delays_ps;
    std::vector<const LibertyTable*> slews_ps;
    const LibertyNode* last = nullptr;
    for (const Timing& timing : timings) {
      const std::optional<LibertyTable>& delay_ps = timing.group.values[arc.output_edge];
      const std::optional<LibertyTable>& slew_ps = timing.group.slews_ps[arc.output_edge];
      const bool applies =
          cell_.flip_flop ||
          (timing.group.inverts ? timing.group.inverts == (arc.input_edge != arc.output_edge)
                                : states != 0 || timing.node->find("timing_sense") != nullptr);
      if ((timing.group.inputs & arc.inputs) == 0 || !applies || !delay_ps || !slew_ps) continue;
      delays_ps.push_back(&*delay_ps);
      slews_ps.push_back(&*slew_ps);
      last = timing.node;
    }
    if (last == nullptr) return states == 0;
    const SlewLoadTable energy_fj = cell_.flip_flop
                                        ? flip_flop_energy_fj(*cell_.flip_flop, powers, pin, arc.output_edge)
                                        : sum_of(mean_terms(powers, input, states, arc.output_edge, false));
    arc.figures = std::make_shared<const ArcFigures>(
        ArcFigures{{largest_of(delays_ps)}, {largest_of(slews_ps)}, {energy_fj}});
    const LibertyNode* early =
        last->find(std::string(early_attribute) + (arc.output_edge == rising ? "_rise" : "_fall"));
    arc.early_share = early != nullptr ? std::clamp(file_.number(*early), 0.0, 1.0)
                                       : least_share(delays_ps, arc.figures->delay_ps[0]);
    pin.arcs.push_back(std::move(arc));
    add_steps(*last, pin);
    return true;
  }

  bool read_output(const LibertyNode& node, OutputPin& pin) const {
    pin.max_capacitance_ff = {limit(node, "max_capacitance", "default_max_capacitance", file_.unit_ff())};
    pin.max_transition_ps = {limit(node, "max_transition", "default_max_transition", file_.unit_ps())};
    pin.max_fanout = {limit(node, "max_fanout", "default_max_fanout", 1)};
    std::vector<Timing> timings;
    for (const LibertyNode* group : node.all("timing")) {
      const std::string type = group->value("timing_type");
      if (cell_.stores_data() ? type == "rising_edge" : type.empty() || type.starts_with("combinational"))
        timings.push_back({group, file_.group(node_, *group, names_, inputs_.size())});
    }
    const std::vector<LibertyGroup> powers = powers_of(node);
    // A gate without energies would look free.
    if (powers.empty() && !inputs_.empty()) return false;
    for (int input = 0; input < size_of(inputs_); ++input) {
      for (const int input_edge : {rising, falling}) {
        if (cell_.flip_flop && input != cell_.flip_flop->clock) continue;
        for (const int output_edge : {rising, falling}) {
          if (cell_.flip_flop && input_edge != (cell_.is_clock_gate() ? output_edge : rising)) continue;
          if (!add_arc(timings, powers, {1U << input, input_edge, output_edge}, pin)) return false;
        }
      }
    }
    return true;
  }

  /// The tables of one kind of check on an input, for one of its edges.
  [[nodiscard]] std::vector<LibertyTable> constraints(int input, std::string_view type, int edge,
                                                      double unit_ps) const {
    std::vector<LibertyTable> tables;
    for (const LibertyNode* group : inputs_[input]->all("timing")) {
      if (const LibertyNode* values = group->find(edge == rising ? "rise_constraint" : "fall_constraint");
          values != nullptr && group->value("timing_type") == type)
        tables.push_back(file_.table(*values, "lu_table_template", unit_ps));
    }
    return tables;
  }

  /// The longest of the tables against the data's slew, at the clock's.
  [[nodiscard]] TimingArc check_arc(const std::vector<LibertyTable>& tables, int data, int edge) const {
    const SlewLoadTable nothing{{}, {}, {0}};
    const SlewLoadTable time_ps =
        tables.empty() ? nothing : tabulated(tables[0].slews_ps, {}, [&](double slew_ps, double) {
          double longest_ps = -no_limit;
          for (const LibertyTable& table : tables)
            longest_ps = std::max(longest_ps, table.at(slew_ps, input_slew_ps_));
          return longest_ps;
        });
    return {1U << data, edge, edge,
            std::make_shared<const ArcFigures>(ArcFigures{{time_ps}, {nothing}, {nothing}})};
  }

  /// A library may give such a limit as attributes of the clock pin, or as tables.
  [[nodiscard]] Curve clock_limit_ps(int clock, std::initializer_list<std::string_view> keys,
                                     std::string_view type) const {
    double longest_ps = 0;
    for (const std::string_view key : keys)
      longest_ps = std::max(longest_ps, limit(*inputs_[clock], key, "", file_.unit_ps(), 0));
    for (const int edge : {rising, falling}) {
      for (const LibertyTable& table : constraints(clock, type, edge, file_.unit_ps()))
        longest_ps = std::max(longest_ps, table.at(input_slew_ps_, input_slew_ps_));
    }
    return Curve::power_law(longest_ps, 1, 0);
  }

  /// False if it has no setup time.
  bool read_checks(FlipFlop& flip_flop) const {
    for (const auto& [pin, edge] : {std::pair(flip_flop.data, rising),
                                    {flip_flop.data, falling},
                                    {flip_flop.enable, rising},
                                    {flip_flop.enable, falling}}) {
      if (pin == no_pin) continue;
      const auto tables = [&](const std::string& check) {
        return constraints(
            pin, check + "_rising", edge,
            file_.unit_ps() * file_.derating(node_, check + (edge == rising ? "_rise" : "_fall")));
      };
      const std::vector<LibertyTable> setups = tables("setup");
      if (setups.empty()) return false;
      flip_flop.setup.push_back(check_arc(setups, pin, edge));
      flip_flop.hold.push_back(check_arc(tables("hold"), pin, edge));
    }
    flip_flop.min_period_ps = clock_limit_ps(flip_flop.clock, {"min_period"}, "minimum_period");
    flip_flop.min_pulse_ps =
        clock_limit_ps(flip_flop.clock, {"min_pulse_width_high", "min_pulse_width_low"}, "min_pulse_width");
    return true;
  }

  const LibertyLibrary& file_;
  const LibertyNode& node_;
  double input_slew_ps_;
  LibraryCell cell_;
  std::vector<const LibertyNode*> inputs_;
  std::vector<const LibertyNode*> outputs_;
  NamedTruths names_;    ///< The inputs, a flip-flop's state, and the outputs.
  unsigned states_ = 0;  ///< Those that can occur.
  unsigned stored_ = 0;  ///< Those in which a flip-flop holds 1.
  unsigned next_ = 0;    ///< Those in which a clock makes it hold 1.
};

}  // namespace

CellLibrary read_standard_cells(const LibertyLibrary& file, double input_slew_ps) {
  const std::array<BySupply, 2> slews_ps{{{input_slew_ps}, {input_slew_ps}}};
  CellLibrary library{.cells = {},
                      .supplies_v = {file.supply_v()},
                      .input_slews_ps = slews_ps,
                      .step_slews_ps = slews_ps,
                      .standard_cells = true};
  const std::vector<const LibertyNode*> nodes = file.root().all("cell");
  for (std::optional<LibraryCell>& cell :
       parallel_map(size_of(nodes), [&](int i) -> std::optional<LibraryCell> {
         try {
           return CellReader(file, *nodes[i], input_slew_ps).read();
         } catch (const UnsupportedTable&) {
           return std::nullopt;
         }
       })) {
    if (cell && !library.find(cell->name)) library.cells.push_back(std::move(*cell));
  }
  return library;
}

}  // namespace voltadd
