#include "study/pipeline.hpp"

#include <fmt/format.h>

#include <set>

#include "circuit/stages.hpp"
#include "netlist/control_nets.hpp"
#include "technology/rails.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {

Pipeline pipeline_of(const Design& design) {
  const Netlist& netlist = design.netlist;
  if (!design.model || design.voltages.empty() || netlist.flip_flops() == 0) return {};
  std::vector<int> stages = stages_of(netlist);
  const std::vector<ClockPhase> phases = clock_phases(netlist);
  const int clock = std::ranges::max(stages) + 1;
  const std::vector<double> energies_fj = design.model->instance_energies_fj(design.voltages);
  std::vector<StageShare> shares(clock + 1);
  std::vector<std::map<std::string, int>> flip_flops(shares.size());
  std::vector<std::set<std::string>> computed(shares.size());
  double total_fj = 0;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const Instance& instance = netlist.instances[id];
    if (phases[instance.outputs[0]] != ClockPhase::none || instance.inputs.empty()) stages[id] = clock;
    StageShare& share = shares[stages[id]];
    const bool stores = netlist.cell(id).stores_data();
    ++(stores ? share.flip_flops : share.gates);
    share.supplies_v.push_back(design.voltages[id]);
    share.energy_fj += energies_fj[id];
    total_fj += energies_fj[id];
    const std::size_t mark = instance.name.rfind("_c");
    if (mark == std::string::npos || instance.name.starts_with("voltadd_") || stages[id] == clock) continue;
    const std::string signal = instance.name.substr(0, mark);
    stores ? void(++flip_flops[stages[id]][signal]) : void(computed[stages[id]].insert(signal));
  }
  StaticTiming timing;
  timing.time(design.delays);
  for (int k = 0; k < size_of(design.delays.graph->endpoints); ++k) {
    if (timing.arrival_ps(k) <= 0) continue;
    // A path may end at the next stage's flip-flop.
    const std::vector<InstanceId> path = timing.slowest_path(k).second;
    if (path.empty() ||
        (netlist.cell(path[0]).flip_flop && path.size() == 1 && k >= size_of(netlist.output_nets())))
      continue;
    double& longest_ps = shares[stages[path[0]]].longest_path_ps;
    longest_ps = std::max(longest_ps, timing.arrival_ps(k));
  }
  for (int stage = 0; stage <= clock; ++stage) {
    StageShare& share = shares[stage];
    share.name = stage == clock ? "clock and ties" : std::to_string(stage);
    for (const auto& [signal, count] : flip_flops[stage])
      share.starts_at.push_back(fmt::format("{} ({})", signal, count));
    share.computes.assign(computed[stage].begin(), computed[stage].end());
    share.supplies_v = rails_used(share.supplies_v);
    share.energy_share = total_fj > 0 ? share.energy_fj / total_fj : 0;
  }
  std::erase_if(shares, [](const StageShare& share) { return share.gates + share.flip_flops == 0; });
  return {design.retiming ? std::optional(netlist.latency) : std::nullopt, std::move(shares)};
}

}  // namespace voltadd
