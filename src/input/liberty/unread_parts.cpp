// This goes by what was read, so that a group of a kind that nobody thought of is named too.

#include "input/liberty/unread_parts.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace voltadd {
namespace {

void note_other_groups(const LibertyNode& parent, std::initializer_list<std::string_view> known,
                       PassedOver& passed_over) {
  for (const LibertyNode& child : parent.children) {
    if (!child.children.empty() && std::ranges::count(known, child.name) == 0)
      passed_over.add(
          PassedOver::Kind::tables,
          "of these kinds, since the model has only delay, transition, constraint and energy tables",
          child.name);
  }
}

std::string why_untimed(const LibertyNode& pin, const LibertyNode& timing, const LibraryCell& cell) {
  const std::string related = timing.value("related_pin");
  const std::string type = timing.value("timing_type");
  const auto is_named = [&](const auto& own) {
    return std::ranges::count(split(related, ' '), own.name) > 0;
  };
  if (std::ranges::any_of(cell.inputs, [&](const InputPin& own) {
        return own.tied_to && (own.name == pin.value() || is_named(own));
      }))
    return "of set, reset and test pins, which do not switch while a design runs, in";
  if (pin.value("direction") == "internal" ||
      (std::ranges::none_of(cell.inputs, is_named) && std::ranges::none_of(cell.outputs, is_named)))
    return "from or to something that is no input or output, in";
  if (type.empty() || type.starts_with("combinational"))
    return "that lack a delay or a transition table, or lead from a flip-flop's input to its output, in";
  return fmt::format("of the type {}, which is not timed there, in", type);
}

}  // namespace

void note_unread_parts(const LibertyNode& node, const LibraryCell& cell,
                       const std::set<const LibertyNode*>& timings_read, PassedOver& passed_over) {
  note_other_groups(node, {"pin", "pg_pin", "ff", "latch", "statetable", "leakage_power"}, passed_over);
  for (const LibertyNode* pin : node.all("pin")) {
    note_other_groups(*pin, {"timing", "internal_power"}, passed_over);
    for (const LibertyNode* timing : pin->all("timing")) {
      if (!timings_read.contains(timing))
        passed_over.add(PassedOver::Kind::arcs, why_untimed(*pin, *timing, cell), cell.name);
      note_other_groups(*timing,
                        {"cell_rise", "cell_fall", "rise_transition", "fall_transition", "rise_constraint",
                         "fall_constraint"},
                        passed_over);
    }
    for (const LibertyNode* power : pin->all("internal_power")) {
      note_other_groups(*power, {"power", "rise_power", "fall_power"}, passed_over);
      if (pin->value("direction") == "internal")
        passed_over.add(PassedOver::Kind::tables, "of energy on an internal pin, in", cell.name);
    }
  }
}

}  // namespace voltadd
