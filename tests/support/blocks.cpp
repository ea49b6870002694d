#include "support/blocks.hpp"

#include "datapath/product.hpp"
#include "evaluate/datapath_errors.hpp"
#include "support/file_set.hpp"
#include "support/temporary_folder.hpp"

namespace voltadd::test {
namespace {

std::string liberty_table(std::string_view name, double value) {
  return fmt::format(R"({} (t) {{ values ("{}, {}", "{}, {}"); }} )", name, value, 4 * value, 1.5 * value,
                     4.5 * value);
}

std::string liberty_output(std::string_view name, std::string_view function, std::string_view inputs,
                           double delay_ns, std::string_view type = "") {
  std::string text = fmt::format(R"(pin ({}) {{ direction : output; function : "{}"; )", name, function);
  for (const char pin : inputs)
    text +=
        fmt::format(R"(internal_power () {{ related_pin : "{}"; {}{}}} )", pin,
                    liberty_table("rise_power", delay_ns / 10), liberty_table("fall_power", delay_ns / 10)) +
        fmt::format(R"(timing () {{ related_pin : "{}"; {} {}{}{}{}}} )", pin, type,
                    liberty_table("cell_rise", delay_ns), liberty_table("cell_fall", 0.8 * delay_ns),
                    liberty_table("rise_transition", 0.02), liberty_table("fall_transition", 0.02));
  return text + "}\n";
}

std::string liberty_cell(std::string_view name, std::string_view inputs, const std::string& rest) {
  std::string text = fmt::format("cell ({}) {{ area : 1;\n", name);
  for (const char pin : inputs)
    text += fmt::format("pin ({}) {{ direction : input; capacitance : 0.002; }}\n", pin);
  return text + rest + "}\n";
}

std::shared_ptr<const TechnologySource> invented_technology(bool is_rich) {
  const auto gate = [](const char* name, const char* inputs, const char* function) {
    return liberty_cell(name, inputs, liberty_output("Y", function, inputs, 0.03));
  };
  std::string text =
      R"(library (invented) { delay_model : table_lookup; time_unit : "1ns"; voltage_unit : "1V";
leakage_power_unit : "1nW"; capacitive_load_unit (1, pf); nom_voltage : 1; nom_temperature : 25;
lu_table_template (t) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
index_1 ("0.01, 0.5"); index_2 ("0.001, 0.06"); }
power_lut_template (t) { variable_1 : input_transition_time; variable_2 : total_output_net_capacitance;
index_1 ("0.01, 0.5"); index_2 ("0.001, 0.06"); }
)" + gate("inv", "A", "!A") +
      gate("nand", "AB", "!(A&B)") + gate("xor", "AB", "A^B") + gate("and", "AB", "A&B") +
      gate("ao", "ABC", "(A&B)|C");
  if (is_rich)
    text += gate("buf", "A", "A") + gate("nor", "AB", "!(A|B)") + gate("mux", "ABS", "(A&!S)|(B&S)") +
            gate("aoi22", "ABCD", "!((A&B)|(C&D))") +
            liberty_cell("ha", "AB",
                         liberty_output("S", "A^B", "AB", 0.04) + liberty_output("K", "A&B", "AB", 0.03)) +
            liberty_cell("fa", "ABC",
                         liberty_output("S", "A^B^C", "ABC", 0.06) +
                             liberty_output("K", "(A&B)|(A&C)|(B&C)", "ABC", 0.04)) +
            liberty_cell("fan", "ABC",
                         liberty_output("K", "!((A&B)|(A&C)|(B&C))", "ABC", 0.03) +
                             liberty_output("S", "!(A^B^C)", "ABC", 0.05));
  const char* clocked = "timing_type : rising_edge;";
  text += liberty_cell("dff", "",
                       R"(ff (IQ, IQN) { clocked_on : "C"; next_state : "D"; }
pin (C) { direction : input; clock : true; capacitance : 0.002; }
pin (D) { direction : input; capacitance : 0.002; timing () { related_pin : "C"; timing_type : setup_rising;
rise_constraint (scalar) { values ("0.03"); } fall_constraint (scalar) { values ("0.04"); } } }
)" + (is_rich ? liberty_output("Q", "IQ", "C", 0.08, clocked) : "") +
                           liberty_output("QN", "IQN", "C", 0.09, clocked));
  if (is_rich)
    text += liberty_cell("edff", "", R"(ff (IQ, IQN) { clocked_on : "C"; next_state : "D&E | IQ&!E"; }
pin (C) { direction : input; clock : true; capacitance : 0.002; }
pin (D, E) { direction : input; capacitance : 0.002; timing () { related_pin : "C"; timing_type : setup_rising;
rise_constraint (scalar) { values ("0.05"); } fall_constraint (scalar) { values ("0.06"); } } }
)" + liberty_output("Q", "IQ", "C", 0.08, clocked));
  const TemporaryFolder folder;
  write_file(folder.path() / "own.lib", text + "}\n");
  return read_technology(Field::from_text("{liberty: own.lib}", folder.path() / "e.yaml"));
}

SettingSpec bench_spec(Block block, int technology, double clock_period_ps) {
  SettingSpec spec;
  spec.block = std::move(block);
  spec.technology = cell_technologies()[technology % cell_technologies().size()];
  spec.clock_period_ps = clock_period_ps;
  spec.clocking = Clocking::pipeline;
  spec.standard_cells = standard_cells_of(*spec.technology);
  return spec;
}

Workload bench_workload(const Block& block) {
  Workload workload;
  if (block.datapath) workload.rows = std::make_shared<const Columns>(uniform_rows(*block.datapath, 256, 1));
  return workload;
}

}  // namespace

const std::vector<std::shared_ptr<const TechnologySource>>& cell_technologies() {
  static const std::vector all{read_technology(Field::from_text("freepdk45", "e.yaml")),
                               invented_technology(true), invented_technology(false)};
  return all;
}

Datapath random_datapath(int width, Random& random) {
  const auto any_of = [&](const std::vector<std::string>& all) { return all[random.below(size_of(all))]; };
  const auto type = [&](int most) {
    const std::string sign = any_of({"s", "u"});
    return sign + std::to_string(2 + random.below(most - 1));
  };
  DatapathText text{{{"a", type(width)}, {"b", type(width)}, {"g", "u1"}}, {}, {}, {{"y"}}};
  if (random.below(3) == 0) text.reset.emplace();
  std::vector<std::string> words{"a", "b"};
  for (const char* name : {"t", "y"}) {
    std::string sum = words.back();
    for (int terms = 1 + random.below(3); terms > 0; --terms) {
      const std::string word = any_of(words);
      const std::string factor = std::to_string(2 + random.below(12));
      sum += any_of({" + ", " - "});
      sum += any_of({word, "reg(" + word + ")", "(" + word + " >> 1)", "g*" + word,
                     fmt::format("{}*{}", factor, word), factor});
    }
    const bool is_fed_back = random.below(2) == 0;
    if (is_fed_back || random.below(2) == 0) text.types.push_back({name, type(width + 3)});
    if (is_fed_back) sum += replace_all(any_of({" + @", " + g*@", " - (@ >> 2)", " - reg(@)"}), "@", name);
    text.signals.push_back({name, is_fed_back || random.below(2) == 0 ? "reg(" + sum + ")" : sum});
    words.emplace_back(name);
  }
  if (random.below(2) == 0) text.outputs.push_back({"t"});
  return Datapath(std::move(text));
}

DatapathText random_block(int width, Random& random) {
  const auto any_of = [&](const std::vector<std::string>& all) { return all[random.below(size_of(all))]; };
  const auto type = [&] {
    const std::string sign = any_of({"s", "u"});
    return sign + std::to_string(2 + random.below(width - 1));
  };
  DatapathText text{{{"a", type()}, {"b", type()}, {"g", "u1"}}, {}, {}, {{"y"}}};
  text.signals.push_back({"t", any_of({"a*b + a", "a*a - 3*b", "b - (a - b)*(b >> 1)", "5*a*b - b*b"})});
  text.signals.push_back({"u", any_of({"abs(t) + a", "max(t, b)", "min(t >> 1, a) - b", "a < b ? t : b",
                                       "sat(t, s3)*a", "t + b[1:0]", "g && a != 1 ? t : 0"})});
  std::string stored =
      any_of({"reg(u, g)", "reg(u, a > b)", "reg(sat(y + u, @), g)", "reg(sat(u - y, @), !g || a[0])"});
  text.signals.push_back({"y", replace_all(stored, "@", type())});
  if (random.below(3) == 0) text.reset = {.active_low = random.below(2) == 0};
  return text;
}

Precision random_precision(const Datapath& datapath, Random& random) {
  Precision precision(datapath);
  for (int tries = 0; tries < 2 * datapath.size(); ++tries) {
    Precision other = precision;
    const int id = datapath.inputs() + random.below(datapath.size() - datapath.inputs());
    const int cut = random.below(4);
    if (!datapath.nodes[id].is_sum()) continue;
    for (int i = datapath.nodes[id].first_term; i < datapath.nodes[id].end_term; ++i) {
      if (const Datapath::Term& term = datapath.terms[i]; term.is_product()) {
        const ProductArray array(datapath, term);
        std::vector<std::string> picture = picture_of(array, Precision(datapath));
        for (std::string& row : picture) {
          for (char& sign : row) sign = std::string_view("++++||.")[random.below(7)];
        }
        apply_picture(array, picture, std::span(other.rows).subspan(term.first_row, array.rows()));
        continue;
      }
      const int way = random.below(8);
      const int drop = way == 0 ? all_columns : way < 3 ? random.below(6) : cut;
      other.terms[i] = {static_cast<std::int8_t>(drop), drop % all_columns != 0 && random.below(4) == 0};
    }
    other.nodes[id].ored = random.below(3);
    other.nodes[id].constant += random.below(7) - 3;
    if (!datapath.nodes[id].stays_exact && layout_of(datapath, other)) precision = other;
  }
  return precision;
}

std::vector<SumShape> random_shapes(const Datapath& datapath, Random& random) {
  std::vector<SumShape> shapes(datapath.size());
  for (SumShape& shape : shapes) {
    shape = {random.below(2) == 0, random.below(2) == 0, random.below(2) == 0};
    shape.quickest = random.below(4) == 0;
  }
  return shapes;
}

Readout random_readout(int width, Random& random) {
  constexpr std::array guesses{BitFunction::zero, BitFunction::one, BitFunction::a, BitFunction::a_or_b};
  Readout readout(width + 1);
  for (int k = 1; k <= width; ++k) {
    readout[k] = readout[k - 1];
    if (random.below(3) == 0)
      readout[k] = {BitFunction::a_xor_b, guesses[random.below(4)],
                    static_cast<std::int16_t>(1 + random.below(k))};
  }
  return readout;
}

MappingBench::MappingBench(Block block, int technology, double clock_period_ps, SearchOptions options)
    : spec(bench_spec(std::move(block), technology, clock_period_ps)),
      workload(bench_workload(spec.block)),
      run(spec.conditions(workload), {}, std::move(options), Grouping::cell,
          std::make_shared<TimeBudget>(SearchOptions{}, std::chrono::steady_clock::now())) {}

MappingGoal MappingBench::goal(const Precision& precision, const std::vector<SumShape>& shapes) const {
  const Datapath& datapath = *spec.block.datapath;
  return goal_of(run.cells,
                 {graph_of(datapath, precision), levels_of(datapath, precision, *workload.rows), {shapes}});
}

Columns settled_words(const Netlist& netlist, const Datapath& datapath, const Columns& inputs) {
  NetPlanes levels(netlist.nets.size());
  Columns words(netlist.outputs.size());
  for (std::size_t first = 0; first < inputs[0].size(); first += plane_rows) {
    const NetPlanes before = levels;
    if (datapath.text.reset && datapath.text.reset->active_low)
      levels[netlist.inputs.back().nets[0]] = UINT64_MAX;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const Planes planes = planes_of(inputs[i], first, size_of(netlist.inputs[i].nets));
      for (std::size_t k = 0; k < planes.size(); ++k) levels[netlist.inputs[i].nets[k]] = planes[k];
    }
    settle(netlist, before, levels, settling_order(netlist));
    for (std::size_t i = 0; i < words.size(); ++i) {
      Planes planes;
      for (const NetId net : netlist.outputs[i].nets) planes.push_back(levels[net]);
      std::ranges::copy(column_of(planes, datapath.nodes[datapath.outputs[i].node].type.value()),
                        std::back_inserter(words[i]));
    }
  }
  return words;
}

}  // namespace voltadd::test
