#pragma once

#include <memory>

#include "physical/insertion.hpp"

namespace voltadd {

/// Passes that add real instances to a netlist of standard cells. Each adds only what is missing, so it
/// leaves its own result as it is.

/// Buffers for the nets that pass their drivers' `max_fanout` or `max_capacitance`. The sinks with the most
/// time to spare go behind them. Such a net's drivers are left with `load_share` of what they may drive,
/// since a cell at its limit is slow.
void add_load_buffers(const std::shared_ptr<const Conditions>& conditions, SuppliedNetlist& design,
                      double load_share = 1);

/// All that `chip` adds, or nothing without one. False if an output needs a level shifter, and there is none.
[[nodiscard]] bool add_chip_cells(const std::shared_ptr<const Conditions>& conditions,
                                  SuppliedNetlist& design);

/// These are its parts, in order.
[[nodiscard]] bool add_level_shifters(const Conditions& conditions, SuppliedNetlist& design);
void add_hold_buffers(const std::shared_ptr<const Conditions>& conditions, SuppliedNetlist& design);
/// A library without tie cells keeps its constants.
void add_ties(const Conditions& conditions, SuppliedNetlist& design);
/// Without `chip` only the branches behind clock gates are built, and add_load_buffers() calls this.
void add_clock_tree(const Conditions& conditions, SuppliedNetlist& design);

/// For a search: what the tree spends for each of many flip-flops of this type, with their clock pins.
double clock_tree_fj_each(const Conditions& conditions, int flip_flop, double volts);

}  // namespace voltadd
