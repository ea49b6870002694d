#include "input/liberty/cell_reader.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "input/liberty/cell_logic.hpp"
#include "input/liberty/cell_writer.hpp"
#include "input/liberty/unread_parts.hpp"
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

/// The way from an input through one output to the next, while the first has no load.
ArcFigures unloaded_chain(const ArcFigures& first, const ArcFigures& second) {
  const auto through = [&](const SlewLoadTable& table, double first_share) {
    return tabulated(first.delay_ps[0].slews_ps, table.loads_ff, [&](double slew_ps, double load_ff) {
      return first_share * first.delay_ps[0].at(slew_ps, 0) +
             table.at(first.slew_ps[0].at(slew_ps, 0), load_ff);
    });
  };
  return {{through(second.delay_ps[0], 1)}, {through(second.slew_ps[0], 0)}, {}};
}

class CellReader {
 public:
  CellReader(const LibertyLibrary& file, const LibertyNode& node, double input_slew_ps,
             PassedOver& passed_over)
      : file_(file),
        node_(node),
        input_slew_ps_(input_slew_ps),
        passed_over_(passed_over),
        logic_(read_cell_logic(file, node)) {}

  /// Throws UnusableCell.
  LibraryCell read() {
    for (int input = 0; input < size_of(inputs_); ++input) read_input(input);
    if (is_chained(0) && is_chained(1)) file_.pass_over(node_, "whose outputs have arcs to each other");
    // An output comes after the one that it is timed from.
    const int first = is_chained(0) ? 1 : 0;
    read_output(first);
    if (outputs_.size() > 1) read_output(1 - first);
    if (cell_.flip_flop) read_checks(*cell_.flip_flop);
    cell_.area_um2 = limit(node_, "area", "", 1, 0);
    cell_.leakage_nw = Curve::power_law(file_.leakage_nw(node_), 1, 0);
    note_unread_parts(node_, cell_, timings_read_, passed_over_);
    return std::move(cell_);
  }

 private:
  [[nodiscard]] double limit(const LibertyNode& group, std::string_view key, std::string_view library_key,
                             double unit, double fallback = no_limit) const {
    const LibertyNode* given = group.find(key) != nullptr ? group.find(key) : file_.root().find(library_key);
    return given != nullptr ? file_.number(*given) * unit : fallback;
  }

  [[nodiscard]] std::vector<LibertyGroup> powers_of(const LibertyNode& pin) const {
    std::vector<LibertyGroup> groups;
    for (const LibertyNode* group : pin.all("internal_power"))
      groups.push_back(file_.group(node_, *group, names_, inputs_.size()));
    for (const LibertyGroup& group : groups) {
      if (std::ranges::any_of(group.values, [](const auto& table) { return table && table->is_slice; }))
        passed_over_.add(PassedOver::Kind::tables,
                         "of energy against the load on another output, but for the least such load, in",
                         cell_.name);
    }
    return groups;
  }

  /// The states of a flip-flop in which a clock changes nothing.
  [[nodiscard]] unsigned holding(const FlipFlop& flip_flop) const {
    return flip_flop.gates_clock ? ~names_[flip_flop.data].second : ~(logic_.next ^ logic_.stored);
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
      unsigned states = logic_.states & (edge == rising ? names_[input].second : ~names_[input].second);
      // Data changes while the clock is low. What a new value adds to the clock's energy goes to the output.
      if (const auto& ff = cell_.flip_flop)
        states &= input == ff->clock ? holding(*ff) : ~names_[ff->clock].second;
      pin.energy_fj[edge] = {sum_of(mean_terms(powers, input, states, edge, true))};
      if (!cell_.stores_data() || input != cell_.flip_flop->clock) continue;
      holding_one_fj += sum_of(mean_terms(powers, input, states & logic_.stored, edge, true)).values[0] -
                        sum_of(mean_terms(powers, input, states & ~logic_.stored, edge, true)).values[0];
      cell_.flip_flop->holding_one_fj = Curve::power_law(holding_one_fj, 1, 0);
    }
  }

  /// With what its clock pin spends beyond an idle edge.
  [[nodiscard]] SlewLoadTable clock_gate_energy_fj(const FlipFlop& gate,
                                                   const std::vector<LibertyGroup>& powers, int edge) const {
    const unsigned after =
        logic_.states & (edge == rising ? names_[gate.clock].second : ~names_[gate.clock].second);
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
    const unsigned clocked = logic_.states & names_[ff.clock].second;
    const unsigned new_data = (edge == rising) == (pin.function == 0b10) ? logic_.next : ~logic_.next;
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
  /// The tables of all the groups that time one arc.
  struct ArcTimings {
    std::vector<const LibertyTable*> delays_ps = {};
    std::vector<const LibertyTable*> slews_ps = {};
    std::vector<const LibertyNode*> nodes = {};
  };

  /// Empty unless there are both delays and transitions.
  template <class Applies>
  ArcTimings timings_of(const std::vector<Timing>& timings, int output_edge, Applies applies) {
    ArcTimings found;
    for (const Timing& timing : timings) {
      const std::optional<LibertyTable>& delay_ps = timing.group.values[output_edge];
      const std::optional<LibertyTable>& slew_ps = timing.group.slews_ps[output_edge];
      if (!applies(timing) || (!delay_ps && !slew_ps)) continue;
      if (delay_ps) found.delays_ps.push_back(&*delay_ps);
      if (slew_ps) found.slews_ps.push_back(&*slew_ps);
      found.nodes.push_back(timing.node);
    }
    if (found.delays_ps.empty() || found.slews_ps.empty()) return {};
    timings_read_.insert(found.nodes.begin(), found.nodes.end());
    return found;
  }

  [[nodiscard]] double early_share_of(const ArcTimings& found, const TimingArc& arc) const {
    const LibertyNode* early =
        found.nodes.empty() ? nullptr
                            : found.nodes.back()->find(std::string(early_attribute) +
                                                       (arc.output_edge == rising ? "_rise" : "_fall"));
    return early != nullptr ? std::clamp(file_.number(*early), 0.0, 1.0)
                            : least_share(found.delays_ps, arc.figures->delay_ps[0]);
  }

  [[nodiscard]] bool starts_at_other_output(const LibertyNode& timing, int output) const {
    const std::string related = timing.value("related_pin");
    return outputs_.size() == 2 &&
           std::ranges::count(split(related, ' '), cell_.outputs[1 - output].name) > 0;
  }
  [[nodiscard]] bool is_chained(int output) const {
    return outputs_.size() == 2 &&
           std::ranges::any_of(outputs_[output]->all("timing"),
                               [&](const LibertyNode* own) { return starts_at_other_output(*own, output); });
  }

  void add_chained_arcs(const std::vector<Timing>& timings, int output) {
    for (const int input_edge : {rising, falling}) {
      for (const int output_edge : {rising, falling}) {
        const ArcTimings found = timings_of(timings, output_edge, [&](const Timing& timing) {
          const bool inverts = input_edge != output_edge;
          return starts_at_other_output(*timing.node, output) &&
                 timing.group.inverts.value_or(inverts) == inverts;
        });
        if (found.nodes.empty()) continue;
        TimingArc& arc =
            cell_.outputs[output].chained_arcs.emplace_back(TimingArc{0, input_edge, output_edge});
        arc.figures = std::make_shared<const ArcFigures>(
            ArcFigures{{largest_of(found.delays_ps)}, {largest_of(found.slews_ps)}, {{{}, {}, {0}}}});
        arc.early_share = early_share_of(found, arc);
      }
    }
  }

  /// For an arc that only a way through the other output times. The timer adds that output's load.
  [[nodiscard]] std::optional<ArcFigures> through_other_output(const TimingArc& arc, int output) const {
    for (const TimingArc& second : cell_.outputs[output].chained_arcs) {
      for (const TimingArc& first : cell_.outputs[1 - output].arcs) {
        if (arc.goes_through(first, second)) return unloaded_chain(*first.figures, *second.figures);
      }
    }
    return std::nullopt;
  }

  void add_arc(const std::vector<Timing>& timings, const std::vector<LibertyGroup>& powers, TimingArc arc,
               int output) {
    OutputPin& pin = cell_.outputs[output];
    const int input = std::countr_zero(arc.inputs);
    const Truth states = cell_.flip_flop ? ~0U
                                         : states_after(pin.function, size_of(inputs_), arc.inputs,
                                                        arc.input_edge, arc.output_edge);
    const ArcTimings found = timings_of(timings, arc.output_edge, [&](const Timing& timing) {
      if ((timing.group.inputs & arc.inputs) == 0) return false;
      if (cell_.flip_flop) return cell_.is_clock_gate() || timing.node->value("timing_type") == "rising_edge";
      return timing.group.inverts ? timing.group.inverts == (arc.input_edge != arc.output_edge)
                                  : states != 0 || timing.node->find("timing_sense") != nullptr;
    });
    std::optional<ArcFigures> figures =
        found.nodes.empty() ? through_other_output(arc, output)
                            : ArcFigures{{largest_of(found.delays_ps)}, {largest_of(found.slews_ps)}, {}};
    if (!figures && states == 0) return;
    if (!figures)
      file_.pass_over(node_, "that lack a delay or a transition table for an edge that they can make");
    figures->energy_fj = {cell_.flip_flop
                              ? flip_flop_energy_fj(*cell_.flip_flop, powers, pin, arc.output_edge)
                              : sum_of(mean_terms(powers, input, states, arc.output_edge, false))};
    arc.figures = std::make_shared<const ArcFigures>(std::move(*figures));
    arc.early_share = early_share_of(found, arc);
    pin.arcs.push_back(std::move(arc));
    if (!found.nodes.empty()) add_steps(*found.nodes.back(), pin);
  }

  /// The tables of one output may hold the energy of both.
  [[nodiscard]] bool shares_energy(int output) const {
    return outputs_.size() == 2 &&
           std::ranges::any_of(outputs_[1 - output]->all("internal_power"), [](const LibertyNode* group) {
             return group->find("equal_or_opposite_output") != nullptr;
           });
  }

  void read_output(int output) {
    const LibertyNode& node = *outputs_[output];
    OutputPin& pin = cell_.outputs[output];
    pin.max_capacitance_ff = {limit(node, "max_capacitance", "default_max_capacitance", file_.unit_ff())};
    pin.max_transition_ps = {limit(node, "max_transition", "default_max_transition", file_.unit_ps())};
    pin.max_fanout = {limit(node, "max_fanout", "default_max_fanout", 1)};
    std::vector<Timing> timings;
    for (const LibertyNode* group : node.all("timing")) {
      const std::string type = group->value("timing_type");
      if (type.empty() || type.starts_with("combinational") || (cell_.stores_data() && type == "rising_edge"))
        timings.push_back({group, file_.group(node_, *group, names_, inputs_.size())});
    }
    const std::vector<LibertyGroup> powers = powers_of(node);
    if (powers.empty() && !inputs_.empty() && !shares_energy(output))
      file_.pass_over(node_, "without internal_power tables, which would look free");
    add_chained_arcs(timings, output);
    for (int input = 0; input < size_of(inputs_); ++input) {
      for (const int input_edge : {rising, falling}) {
        if (cell_.flip_flop && input != cell_.flip_flop->clock) continue;
        for (const int output_edge : {rising, falling}) {
          if (cell_.flip_flop && input_edge != (cell_.is_clock_gate() ? output_edge : rising)) continue;
          add_arc(timings, powers, {1U << input, input_edge, output_edge}, output);
        }
      }
    }
  }

  /// The tables of one kind of check on an input, for one of its edges.
  std::vector<LibertyTable> constraints(int input, std::string_view type, int edge, double unit_ps) {
    std::vector<LibertyTable> tables;
    for (const LibertyNode* group : inputs_[input]->all("timing")) {
      const LibertyNode* values = group->find(edge == rising ? "rise_constraint" : "fall_constraint");
      if (values == nullptr || group->value("timing_type") != type) continue;
      tables.push_back(file_.table(*values, "lu_table_template", unit_ps));
      timings_read_.insert(group);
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
  Curve clock_limit_ps(int clock, std::initializer_list<std::string_view> keys, std::string_view type) {
    double longest_ps = 0;
    for (const std::string_view key : keys)
      longest_ps = std::max(longest_ps, limit(*inputs_[clock], key, "", file_.unit_ps(), 0));
    for (const int edge : {rising, falling}) {
      for (const LibertyTable& table : constraints(clock, type, edge, file_.unit_ps()))
        longest_ps = std::max(longest_ps, table.at(input_slew_ps_, input_slew_ps_));
    }
    return Curve::power_law(longest_ps, 1, 0);
  }

  void read_checks(FlipFlop& flip_flop) {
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
      if (setups.empty()) file_.pass_over(node_, "without a setup time for each edge of their data");
      flip_flop.setup.push_back(check_arc(setups, pin, edge));
      flip_flop.hold.push_back(check_arc(tables("hold"), pin, edge));
    }
    flip_flop.min_period_ps = clock_limit_ps(flip_flop.clock, {"min_period"}, "minimum_period");
    flip_flop.min_pulse_ps =
        clock_limit_ps(flip_flop.clock, {"min_pulse_width_high", "min_pulse_width_low"}, "min_pulse_width");
  }

  const LibertyLibrary& file_;
  const LibertyNode& node_;
  double input_slew_ps_;
  PassedOver& passed_over_;
  CellLogic logic_;
  LibraryCell& cell_ = logic_.cell;
  const std::vector<const LibertyNode*>& inputs_ = logic_.inputs;
  const std::vector<const LibertyNode*>& outputs_ = logic_.outputs;
  const NamedTruths& names_ = logic_.names;
  std::set<const LibertyNode*> timings_read_;
};

}  // namespace

CellLibrary read_standard_cells(const LibertyLibrary& file, double input_slew_ps, PassedOver& passed_over) {
  const std::array<BySupply, 2> slews_ps{{{input_slew_ps}, {input_slew_ps}}};
  CellLibrary library{.cells = {},
                      .supplies_v = {file.supply_v()},
                      .input_slews_ps = slews_ps,
                      .step_slews_ps = slews_ps,
                      .standard_cells = true};
  const std::vector<const LibertyNode*> nodes = file.root().all("cell");
  using Reading = std::pair<std::optional<LibraryCell>, PassedOver>;
  for (auto& [cell, parts] : parallel_map(size_of(nodes), [&](int i) {
         Reading own;
         try {
           own.first = CellReader(file, *nodes[i], input_slew_ps, own.second).read();
         } catch (const UnusableCell& error) {
           own.second = {};
           own.second.add(
               nodes[i]->find("ff") != nullptr ? PassedOver::Kind::flip_flops : PassedOver::Kind::cells,
               error.why, nodes[i]->value());
         }
         return own;
       })) {
    passed_over.add(parts);
    if (cell) add_unless_known(library, std::move(*cell), passed_over);
  }
  return library;
}

void add_unless_known(CellLibrary& library, LibraryCell cell, PassedOver& passed_over) {
  if (library.find(cell.name)) {
    passed_over.add(PassedOver::Kind::cells, "that stand a second time at one supply; the first is taken",
                    cell.name);
  } else {
    library.cells.push_back(std::move(cell));
  }
}

}  // namespace voltadd
