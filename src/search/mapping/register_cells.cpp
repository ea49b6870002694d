// A clock gate's own clock pin ticks in every cycle, and costs about as much as a flip-flop's. So it pays
// only for several flip-flops, and only if their enable is often 0. All figures here are those of the highest
// supply.
#include "search/mapping/register_cells.hpp"

namespace voltadd {
namespace {

struct RegisterParams {
  float multiplexer_gates =
      1.5F;             ///< What an edge on one of its inputs costs, in edges of the cheapest gate.
  int most_sinks = 16;  ///< That a gate is taken to drive itself.
};
constexpr RegisterParams register_params;

/// One way to gate the clock of some flip-flops.
struct Gating {
  int cell = no_flip_flop;
  float load_ff = 0;
  float energy_fj = INFINITY;
};

class RegisterChooser {
 public:
  RegisterChooser(const QuickCells& cells, ToggleCounts& toggles, MappingGoal& goal)
      : cells_(cells),
        top_(cells.supply(cells.levels() - 1)),
        toggles_(toggles),
        network_(goal.network),
        clearing_(cells.cheapest_flip_flop(true, false)) {}

  void run(const std::vector<Literal>& outputs, bool may_gate) {
    std::map<Literal, std::vector<int>> by_enable;
    for (const int place : network_.live_registers(outputs))
      by_enable[network_.registers()[place].enable].push_back(place);
    for (const auto& [enable, group] : by_enable) {
      if (enable == always_true || plain(group[0]) < 0) {
        for (const int place : group) connect(place, always_true).cell = plain(place);
      } else {
        choose(enable, group, may_gate);
      }
    }
  }

 private:
  [[nodiscard]] int plain(int place) const {
    return network_.registers()[place].is_cleared ? clearing_ : cells_.flip_flop;
  }
  [[nodiscard]] int with_enable(int place) const {
    return cells_.cheapest_flip_flop(network_.registers()[place].is_cleared, true);
  }

  ChoiceNetwork::Register& connect(int place, Literal enable) {
    const ChoiceNetwork::Register own = network_.registers()[place];
    return network_.connect_register(2 * own.stored, own.data, enable);
  }

  [[nodiscard]] float pin_fj(int cell, int pin) const {
    const QuickCell::Pin& own = top_.cells[cell].pins[pin];
    return own.energy_fj + own.loads_ff[2] * top_.edge_fj_per_ff;
  }
  [[nodiscard]] float clock_fj(int cell) const {
    return top_.cells[cell].tick_fj + cells_.clock_tree_fj(cells_.levels() - 1);
  }

  [[nodiscard]] float cheapest_gate_fj() const {
    float least_fj = INFINITY;
    for (int type = 0; type < size_of(top_.cells); ++type) {
      if (cells_.library.cells[type].inputs.size() == 2 && cells_.is_clocked[type] == 0 &&
          top_.cells[type].outputs.size() == 1)
        least_fj = std::min(least_fj, pin_fj(type, 0) + top_.cells[type].outputs[0].typical_fj);
    }
    return least_fj;
  }

  /// A gate that cannot drive all its flip-flops gets buffers behind it, which then take about as long as the
  /// load that they save it.
  [[nodiscard]] Gating cheapest_gating(const std::vector<int>& group, Literal enable) const {
    const float load_ff = top_.cells[plain(group[0])].pins[0].loads_ff[2] *
                          static_cast<float>(std::min(size_of(group), register_params.most_sinks));
    Gating best;
    for (int type = 0; type < size_of(top_.cells); ++type) {
      if (!cells_.library.cells[type].is_clock_gate() || cells_.library.cells[type].use != CellUse::free)
        continue;
      const QuickCell& gate = top_.cells[type];
      const float energy_fj = gate.leakage_fj + gate.cycle_fj + toggles_.true_share(enable) * gate.tick_fj +
                              toggles_.rate(node_of(enable)) * pin_fj(type, 0);
      if (energy_fj < best.energy_fj) best = {type, load_ff, energy_fj};
    }
    return best;
  }

  void choose(Literal enable, const std::vector<int>& group, bool may_gate) {
    const float ticks = toggles_.true_share(enable);
    const float enable_rate = toggles_.rate(node_of(enable));
    const float multiplexer_fj = register_params.multiplexer_gates * cheapest_gate_fj();
    const Gating gating = may_gate ? cheapest_gating(group, enable) : Gating{};
    float gated_fj = gating.energy_fj;
    float multiplexed_fj = 0;
    float enabled_fj = 0;
    for (const int place : group) {
      const float data_rate = toggles_.rate(node_of(network_.registers()[place].data));
      const float own_rate = toggles_.rate(network_.registers()[place].stored);
      const int cell = plain(place);
      const int enabled = with_enable(place);
      gated_fj += ticks * clock_fj(cell) + data_rate * pin_fj(cell, 0);
      multiplexed_fj +=
          clock_fj(cell) + own_rate * pin_fj(cell, 0) + (data_rate + own_rate + enable_rate) * multiplexer_fj;
      enabled_fj +=
          enabled < 0 ? INFINITY
                      : clock_fj(enabled) + data_rate * pin_fj(enabled, 0) + enable_rate * pin_fj(enabled, 1);
    }
    if (gated_fj < std::min(multiplexed_fj, enabled_fj)) return add_gate(gating, enable, group);
    for (const int place : group) {
      const ChoiceNetwork::Register own = network_.registers()[place];
      network_.set_word(network_[own.stored].owner);
      if (enabled_fj < multiplexed_fj && node_of(own.data) != 0) {
        connect(place, enable).cell = with_enable(place);
      } else {
        network_.connect_register(2 * own.stored, network_.create_select(enable, own.data, 2 * own.stored))
            .cell = plain(place);
      }
    }
  }

  void add_gate(const Gating& gating, Literal enable, const std::vector<int>& group) {
    const float ticks = toggles_.true_share(enable);
    const int gate = size_of(network_.registers());
    network_.set_word(network_[network_.registers()[group[0]].stored].owner);
    ChoiceNetwork::Register& own =
        network_.connect_register(network_.add_register(network_[node_of(enable)].role, -1), enable);
    std::tie(own.cell, own.ticks, own.load_ff) = std::tie(gating.cell, ticks, gating.load_ff);
    for (const int place : group) {
      ChoiceNetwork::Register& sink = connect(place, always_true);
      std::tie(sink.cell, sink.gate, sink.ticks) = std::tuple(plain(place), gate, ticks);
    }
  }

  const QuickCells& cells_;
  const QuickSupply& top_;
  ToggleCounts& toggles_;
  ChoiceNetwork& network_;
  int clearing_;  ///< The plain flip-flop that has a pin for the reset.
};

}  // namespace

void choose_register_cells(const QuickCells& cells, ToggleCounts& toggles, bool may_gate, MappingGoal& goal) {
  RegisterChooser(cells, toggles, goal).run(goal.outputs, may_gate);
}

}  // namespace voltadd
