#include "report/json/json.hpp"
#include "report/json/links.hpp"

namespace voltadd {

void link(Fields& fields, Chain& chain) {
  fields("i", chain.i);
  fields("j", chain.j);
  fields.derived("error", chain.error.str());
  fields("probability", chain.probability);
  fields.derived("nu_plus", chain.nu_plus.str());
  fields.derived("nu_minus", chain.nu_minus.str());
  fields("mae_contribution", chain.contribution);
}

void link(Fields& fields, OutputWindow& output) {
  fields("bit", output.bit);
  fields("reads", output.reads);
  fields("lowest_generator", output.lowest_generator);
  fields("p_on_time", output.p_on_time);
  fields("wrong_chance", output.wrong_chance);
}

void link(Fields& fields, PathSlack& path) {
  fields("output", path.output);
  fields("generator", path.generator);
  fields("arrival_ps", path.arrival_ps);
  fields("slack_ps", path.slack_ps);
  fields("on_time", path.on_time);
  fields("cells", path.cells);
  fields.if_set("edge", path.edge);
}

void link(Fields& fields, Timeline::OwnChain& chain) {
  fields("i", chain.i);
  fields("j", chain.j);
  fields("error", chain.error);
}

void link(Fields& fields, Timeline::Reading& reading) {
  fields("time_ps", reading.time_ps);
  fields("bits", reading.bits);
  fields("sum", reading.sum);
  fields("error", reading.error);
  fields("read", reading.read);
}

void link(Fields& fields, Timeline& timeline) {
  fields("a", timeline.a);
  fields("b", timeline.b);
  fields("sum", timeline.sum);
  fields("chains", timeline.chains);
  fields("readings", timeline.readings);
}

void link(Fields& fields, CellUsage& usage) {
  fields("cell", usage.cell);
  fields("count", usage.count);
  fields("area_um2", usage.area_um2);
}

void link(Fields& fields, StageShare& stage) {
  fields("name", stage.name);
  fields("starts_at", stage.starts_at);
  fields("computes", stage.computes);
  fields("flip_flops", stage.flip_flops);
  fields("gates", stage.gates);
  fields("supplies_v", stage.supplies_v);
  fields("longest_path_ps", stage.longest_path_ps);
  fields("energy_fj", stage.energy_fj);
  fields("energy_share", stage.energy_share);
}

void link(Fields& fields, Pipeline& pipeline) {
  if (pipeline.stages.empty()) return;
  fields.derived("latency", pipeline.latency.value_or(0));
  fields.derived("retimed", pipeline.latency.has_value());
  fields("stages", pipeline.stages);
}

void link(Fields& fields, Explanation& explanation) {
  std::optional<TimingExplanation>& timing = explanation.timing;
  link_format(fields);
  fields("inputs_description", explanation.inputs_description);
  if (timing) {
    fields.if_set("circuit", timing->circuit);
    fields("clock_period_ps", timing->clock_period_ps);
    fields("timing_margin", timing->timing_margin);
    link_clocking(fields, timing->clocking);
  }
  fields("error", explanation.error);
  fields("worst_case", explanation.error.worst_case);
  fields.if_set("wce_seen", explanation.wce_seen);
  fields.if_set("sampling", explanation.sampling);
  fields.if_set("histogram", explanation.histogram);
  fields.derived("within_paper_assumptions",
                 explanation.late_p_bits.empty() && !explanation.wce_seen && explanation.chain_theorems);
  fields("late_p_bits", explanation.late_p_bits);
  fields("chain_theorems", explanation.chain_theorems);
  if (timing) {
    fields("critical_path_ps", timing->critical_path_ps);
    fields.if_set("shortest_path_ps", timing->shortest_path_ps);
    fields("outputs", timing->outputs);
    fields("paths", timing->paths);
  }
  fields.if_set("timeline", explanation.timeline);
  fields.when(!explanation.cells.empty(), "cells", explanation.cells);
  link(fields, explanation.pipeline);
  fields("chains", explanation.chains);
}

std::string to_json_text(const Explanation& explanation) { return json_text(encode(explanation), 2); }

}  // namespace voltadd
