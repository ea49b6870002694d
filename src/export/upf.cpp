#include "export/upf.hpp"

#include <numeric>
#include <set>

#include "export/structure.hpp"
#include "support/size.hpp"
#include "support/text.hpp"
#include "technology/rails.hpp"

namespace voltadd {
namespace {

/// The ports at the border of one rail's domain.
struct DomainBorder {
  std::vector<std::string> elements;
  std::set<std::string> shifted_in;
  std::optional<double> least_inner_step_v;  ///< Of those that come from another of the design's rails.
  std::set<std::string> shifted_out;
  std::set<std::string> direct;
};

std::string file_of(const PoweredDesign& design, PoweredNetlist netlist) {
  return design.model.netlist().module + (netlist == PoweredNetlist::cells ? ".v" : "_mapped.v");
}

std::string names_of(const std::vector<Bus>& buses) {
  std::string names;
  for (const Bus& bus : buses) names += (names.empty() ? "" : " ") + bus.name;
  return names;
}

DomainBorder border_of(const PoweredDesign& design, int rail, PoweredNetlist kind) {
  const double volts = rails_used(design.voltages)[rail];
  const bool by_domain = kind == PoweredNetlist::domains;
  const Netlist& netlist = by_domain ? *design.mapped : design.model.netlist();
  const Voltages& voltages = by_domain ? design.mapped_voltages : design.voltages;
  const StepRule& rule = design.model.conditions().step_rule;
  const auto port = [&](InstanceId id, const std::string& pin, NetId net) {
    return by_domain ? domain_instance(rail) + "/" + domain_port(netlist, net)
                     : fmt::format("u_{}/{}", netlist.instances[id].name, pin);
  };
  // Where the design has paid for shifters, the mapped netlist has them as cells.
  const bool has_shifters = by_domain && (rule.shifter || design.model.conditions().chip);
  DomainBorder border;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const Instance& instance = netlist.instances[id];
    if (voltages[id] != volts) continue;
    if (!by_domain || border.elements.empty())
      border.elements.push_back(by_domain ? domain_instance(rail) : "u_" + instance.name);
    for (std::size_t i = 0; i < instance.inputs.size(); ++i) {
      const Net& net = netlist.nets[instance.inputs[i]];
      const bool is_inner = net.driver != no_instance;
      const double from_v = is_inner                       ? voltages[net.driver]
                            : instance.inputs[i] > one_net ? design.chip_v
                                                           : 0;
      if (from_v == 0 || from_v == volts) continue;
      const bool shifts = rule.exceeded(volts, from_v) && !(is_inner && has_shifters);
      (shifts ? border.shifted_in : border.direct)
          .insert(port(id, netlist.cell(id).inputs[i].name, instance.inputs[i]));
      if (shifts && is_inner && rule.shifter)
        border.least_inner_step_v = std::min(volts - from_v, border.least_inner_step_v.value_or(volts));
    }
  }
  for (const NetId output : netlist.output_nets()) {
    const InstanceId id = netlist.nets[output].driver;
    if (id == no_instance || voltages[id] != volts || volts == design.chip_v) continue;
    (design.output_needs_shifter(volts) ? border.shifted_out : border.direct)
        .insert(port(id, netlist.cell(id).outputs[netlist.nets[output].output].name, output));
  }
  return border;
}

std::string supply_text(std::string_view name, double volts) {
  return fmt::format(
      "create_supply_port VDD{0}\ncreate_supply_net VDD{0} -domain PD_TOP\nconnect_supply_net VDD{0} -ports "
      "VDD{0}\n"
      "add_port_state VDD{0} -state {{ON{0} {1}}}\n",
      name, volts);
}

template <class Pins>
std::string strategy_text(std::string_view name, int rail, const Pins& pins, std::string_view how) {
  return pins.empty() ? ""
                      : fmt::format("set_level_shifter {0}{1} -domain PD{1} -elements {{{2}}} {3}\n", name,
                                    rail, fmt::join(pins, " "), how);
}

}  // namespace

bool PoweredDesign::output_needs_shifter(double driver_v) const {
  return StepRule{model.conditions().step_rule.max_step_v.value_or(0)}.exceeded(chip_v, driver_v);
}

std::string power_intent(const PoweredDesign& design, PoweredNetlist netlist) {
  const std::vector<double> rails_v = rails_used(design.voltages);
  std::string text = fmt::format(
      "# Power intent for {}, made by voltadd.\n# {}\nupf_version 2.0\nset_scope .\n\n"
      "create_power_domain PD_TOP -include_scope\ncreate_supply_port VSS\ncreate_supply_net VSS -domain "
      "PD_TOP\n"
      "connect_supply_net VSS -ports VSS\nadd_port_state VSS -state {{GROUND 0}}\n{}"
      "set_domain_supply_net PD_TOP -primary_power_net VDD_CHIP -primary_ground_net VSS\n"
      "create_supply_set CHIP -function {{power VDD_CHIP}} -function {{ground VSS}}\n"
      "set_port_attributes -ports {{{}{}}} -driver_supply CHIP\nset_port_attributes -ports {{{}}} "
      "-receiver_supply CHIP\n",
      file_of(design, netlist), one_line(describe_crossing_back(design)), supply_text("_CHIP", design.chip_v),
      design.model.netlist().has_clock_port() ? design.model.netlist().clock_name() + " " : "",
      names_of(design.model.netlist().inputs), names_of(design.model.netlist().outputs));
  std::string supplies;
  std::string states;
  for (int rail = 0; rail < size_of(rails_v); ++rail) {
    const DomainBorder border = border_of(design, rail, netlist);
    if (border.elements.empty()) continue;
    text += fmt::format(
        "\ncreate_power_domain PD{0} -elements {{{1}}}\n{2}create_supply_net VDD{0} -domain PD{0} -reuse\n"
        "create_supply_net VSS -domain PD{0} -reuse\nset_domain_supply_net PD{0} -primary_power_net VDD{0} "
        "-primary_ground_net VSS\n",
        rail, fmt::join(border.elements, " "), supply_text(std::to_string(rail), rails_v[rail]));
    text += strategy_text("DIRECT", rail, border.direct, "-no_shift");
    text += strategy_text("SHIFT", rail, border.shifted_in, "-rule low_to_high -location self");
    text += strategy_text("OUT", rail, border.shifted_out, "-rule low_to_high -location parent");
    supplies += fmt::format("VDD{} ", rail);
    states += fmt::format("ON{} ", rail);
  }
  return text + fmt::format(
                    "\ncreate_pst STATES -supplies {{{}VDD_CHIP VSS}}\nadd_pst_state RUN -pst STATES -state "
                    "{{{}ON_CHIP GROUND}}\n",
                    supplies, states);
}

std::string openroad_power_intent(const PoweredDesign& design, PoweredNetlist netlist) {
  const std::vector<double> rails_v = rails_used(design.voltages);
  std::string text = fmt::format(
      "# Power intent for {} in OpenROAD's commands, made by voltadd.\n"
      "# Add set_domain_area for each domain, and set_level_shifter_cell for each strategy.\n"
      "create_power_domain PD_TOP -elements {{.}}\nset_domain_voltage -domain PD_TOP -voltage {}\n",
      file_of(design, netlist), design.chip_v);
  for (int rail = 0; rail < size_of(rails_v); ++rail) {
    const DomainBorder border = border_of(design, rail, netlist);
    if (border.elements.empty()) continue;
    text += fmt::format(
        "\ncreate_power_domain PD{0} -elements {{{1}}}\nset_domain_voltage -domain PD{0} -voltage {2}\n",
        rail, fmt::join(border.elements, " "), rails_v[rail]);
    // OpenROAD shifts a step that equals its threshold, so that lies between the limit and the steps to
    // shift.
    if (border.least_inner_step_v)
      text += fmt::format(
          "set_level_shifter SHIFT{0} -domain PD{0} -applies_to inputs -rule low_to_high -threshold {1:.6g} "
          "-location self\n",
          rail,
          std::midpoint(design.model.conditions().step_rule.max_step_v.value_or(0),
                        *border.least_inner_step_v));
    if (!border.shifted_out.empty())
      text +=
          "# Outputs of this domain need level shifters, which OpenROAD does not add. 'chip: true' places "
          "them.\n";
  }
  return text;
}

std::string describe_crossing_back(const PoweredDesign& design) {
  const Conditions& setting = design.model.conditions();
  if (setting.chip)
    return fmt::format("The ports are at {} V. The netlist has every level shifter that it needs.",
                       design.chip_v);
  const std::optional<LevelShifter>& shifter = setting.port_shifter();
  const Netlist& netlist = design.model.netlist();
  const Activity rises = design.model.rises(design.voltages);
  std::set<NetId> nets;
  double energy_fj = 0;
  double delay_ps = 0;
  for (const NetId output : netlist.output_nets()) {
    const Net& net = netlist.nets[output];
    if (net.driver == no_instance || !design.output_needs_shifter(design.voltages[net.driver]) ||
        !nets.insert(output).second || !shifter)
      continue;
    const double from_v = design.voltages[net.driver];
    energy_fj += rises[net.driver][net.output] * shifter->energy_fj(design.chip_v);
    delay_ps = std::max({delay_ps, shifter->delay_ps(from_v),
                         shifter->fall_delay_ps ? (*shifter->fall_delay_ps)(from_v) : 0});
  }
  if (nets.empty())
    return fmt::format("The outputs reach a {} V chip without level shifters.", design.chip_v);
  const std::string start = fmt::format("Crossing back to a {} V chip takes {}", design.chip_v,
                                        counted(nets.size(), "level shifter"));
  if (!shifter) return start + ", whose cost this technology does not give.";
  return fmt::format("{}: about {:.3g} fJ {} and {:.0f} ps, beside the design's {:.3g} fJ.", start, energy_fj,
                     netlist.clocked ? "a clock" : "an addition", delay_ps,
                     design.model.evaluate_closed(design.voltages).energy.total_fj());
}

}  // namespace voltadd
