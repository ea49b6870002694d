#include "input/liberty/cell_logic.hpp"

#include <algorithm>

#include "input/liberty/cell_writer.hpp"
#include "support/size.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

class LogicReader : CellLogic {
 public:
  LogicReader(const LibertyLibrary& file, const LibertyNode& node)
      : CellLogic{{.name = node.value()}}, file_(file), node_(node) {}

  CellLogic read() {
    find_pins();
    find_functions();
    cell.use = use();
    return std::move(*static_cast<CellLogic*>(this));
  }

 private:
  void require(bool holds, const char* why) const {
    if (!holds) file_.pass_over(node_, why);
  }

  /// Only a gate with a latch keeps the glitches of its enable from the clock.
  [[nodiscard]] bool gates_clock() const {
    return node_.value("clock_gating_integrated_cell").starts_with("latch_posedge");
  }

  void find_pins() {
    static_assert(max_cell_inputs == 4 && max_cell_outputs == 2);
    constexpr const char* too_large = "with more than 4 inputs or 2 outputs";
    const auto has = [&](const char* key) { return node_.find(key) != nullptr; };
    require(!has(shed_attribute), too_large);
    require(!has("bus") && !has("bundle") && !has("ff_bank"), "with a bus or a bundle of pins");
    require(gates_clock() || !has("clock_gating_integrated_cell"),
            "that gate a falling clock, or gate one without a latch");
    require(gates_clock() || !has("latch"), "that are latches");
    require(gates_clock() || !has("statetable"), "whose logic is a state table");
    for (const LibertyNode* pin : node_.all("pin")) {
      const std::string direction = pin->value("direction");
      require(direction != "inout" && pin->find("three_state") == nullptr, "with a three-state or inout pin");
      for (const std::string& name : pin->values) {
        require(direction == "internal" || is_identifier(name), "with a pin whose name Verilog cannot take");
        if (direction == "input") cell.inputs.push_back({name});
        if (direction == "input") inputs.push_back(pin);
        if (direction == "output") outputs.push_back(pin);
      }
    }
    require(!outputs.empty(), "with no output, such as fillers");
    require(size_of(inputs) <= max_cell_inputs && size_of(outputs) <= max_cell_outputs, too_large);
  }

  /// The input that an expression is, or is the inverse of.
  [[nodiscard]] std::optional<PinLiteral> literal_in(const std::string& expression) const {
    const std::optional<unsigned> truth = evaluate_function(expression, names);
    for (int input = 0; input < size_of(inputs); ++input) {
      if (truth == names[input].second || truth == ~names[input].second)
        return PinLiteral{input, truth != names[input].second};
    }
    return std::nullopt;
  }

  /// A flip-flop whose state is the inverse of its data is one that stores the data and inverts its outputs.
  [[nodiscard]] FlipFlop find_data(int clock) {
    for (const bool inverse : {false, true}) {
      for (int data = 0; data < size_of(inputs); ++data) {
        for (int enable = no_pin; enable < size_of(inputs); ++enable) {
          const unsigned loads = enable == no_pin ? ~0U : names[enable].second;
          if (next == ((loads & names[data].second) | (~loads & stored)))
            return {.clock = clock, .data = data, .enable = enable, .state_is_inverse = inverse};
        }
      }
      std::tie(next, stored) = std::pair(~next, ~stored);
    }
    file_.pass_over(node_, "with logic before their data, such as a scan input");
  }

  void find_flip_flop(const LibertyNode& ff) {
    const std::optional<PinLiteral> clock = literal_in(ff.value("clocked_on"));
    require(clock && !clock->inverted, "that do not store on the rise of one clock pin");
    next = evaluate_function(ff.value("next_state"), names).value_or(0);
    FlipFlop& own = cell.flip_flop.emplace(find_data(clock.value().input));
    // Older files of voltadd's own call any such pin a clear.
    const bool names_truly =
        file_.root().find(slews_attribute) == nullptr || node_.find(clear_attribute) != nullptr;
    for (const std::string_view key : {"clear", "preset"}) {
      const std::optional<PinLiteral> control = literal_in(ff.value(key));
      if (!control) continue;
      cell.inputs[control->input].tied_to = control->inverted;
      if ((key == "clear") != own.state_is_inverse && names_truly) own.clear = control->input;
      states &= control->inverted ? names[control->input].second : ~names[control->input].second;
    }
    require(std::ranges::count_if(cell.inputs, [](const InputPin& pin) { return !pin.tied_to; }) ==
                (own.enable == no_pin ? 2 : 3),
            "with a pin that is no clock, data, enable, set or reset");
  }

  /// Any other input is for tests, and forces the clock on while it is 1.
  void find_clock_gate() {
    constexpr const char* unmarked = "that gate a clock, but do not mark each input as clock, enable or test";
    const auto marked = [&](std::string_view key) {
      return static_cast<int>(
          std::ranges::find_if(inputs, [&](const LibertyNode* pin) { return pin->value(key) == "true"; }) -
          inputs.begin());
    };
    const FlipFlop gate{.clock = marked("clock_gate_clock_pin"),
                        .data = marked("clock_gate_enable_pin"),
                        .gates_clock = true};
    require(std::max(gate.clock, gate.data) < size_of(inputs) && gate.clock != gate.data, unmarked);
    require(outputs.size() == 1 && node_.find("ff") == nullptr,
            "that gate a clock, and have a second output or a flip-flop");
    for (int input = 0; input < size_of(inputs); ++input) {
      if (input == gate.clock || input == gate.data) continue;
      require(input == marked("clock_gate_test_pin"), unmarked);
      cell.inputs[input].tied_to = false;
      states &= ~names[input].second;
    }
    const unsigned enabled = names[gate.data].second;
    for (const LibertyNode* pin : node_.all("pin")) {
      if (pin->value("direction") == "internal") names.emplace_back(pin->value(), enabled);
    }
    for (const LibertyNode* latch : node_.all("latch")) {
      for (std::size_t i = 0; i < latch->values.size(); ++i)
        names.emplace_back(latch->values[i], i == 0 ? enabled : ~enabled);
    }
    names.emplace_back(outputs[0]->value(), enabled & names[gate.clock].second);
    cell.outputs.emplace_back(outputs[0]->value(), 0b10, 1);
    cell.flip_flop = gate;
  }

  void find_functions() {
    std::vector<std::string> variables;
    variables.reserve(cell.inputs.size());
    for (const InputPin& pin : cell.inputs) variables.push_back(pin.name);
    const LibertyNode* ff = node_.find("ff");
    if (ff != nullptr) variables.push_back(ff->value());
    names = named_inputs(variables);
    states = size_of(variables) > max_cell_inputs ? ~0U : all_states(size_of(variables));
    if (gates_clock()) return find_clock_gate();
    if (ff != nullptr) {
      stored = names.back().second;
      if (ff->values.size() > 1) names.emplace_back(ff->values[1], ~stored);
      find_flip_flop(*ff);
    }
    for (const LibertyNode* pin : outputs) {
      const std::optional<unsigned> truth = evaluate_function(pin->value("function"), names);
      require(truth.has_value(), "with an output whose function is missing, or names no pin of theirs");
      require(ff == nullptr || truth == stored || truth == ~stored, "with logic before an output");
      names.emplace_back(pin->value(), truth.value());
      if (ff != nullptr) {
        cell.outputs.emplace_back(pin->value(), truth == stored ? 0b10 : 0b01, 1);
      } else {
        cell.outputs.emplace_back(pin->value(), truth.value() & states, size_of(inputs))
            .spell_formula(cell.inputs);
      }
    }
  }

  /// Cells for power gating need supplies of their own.
  [[nodiscard]] CellUse use() const {
    const auto is = [&](const char* key) { return node_.value(key) == "true"; };
    const bool has_backup = std::ranges::any_of(node_.all("pg_pin"), [](const LibertyNode* pin) {
      return pin->value("pg_type").starts_with("backup");
    });
    if (is("dont_use")) return CellUse::dont_use;
    if (is("is_level_shifter"))
      return node_.value("level_shifter_type") != "HL" && cell.inputs.size() == 1 &&
                     cell.outputs[0].function == 0b10
                 ? CellUse::level_shifter
                 : CellUse::dont_use;
    return is("is_isolation_cell") || is("always_on") || is("pad_cell") || has_backup ? CellUse::dont_use
                                                                                      : CellUse::free;
  }

  const LibertyLibrary& file_;
  const LibertyNode& node_;
};

}  // namespace

CellLogic read_cell_logic(const LibertyLibrary& file, const LibertyNode& node) {
  return LogicReader(file, node).read();
}

}  // namespace voltadd
