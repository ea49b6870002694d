#pragma once

#include "datapath/simulation.hpp"

namespace voltadd {

/// The share of the rows in which some enable is 1. It is 1 if there is no enable, or none ever is.
double samples_per_clock(const Datapath& datapath, const Columns& inputs);

/// Without the rows in which no enable is 1 and no word of the exact datapath changes. All other rows keep
/// their words. Without enables that is all of them.
std::shared_ptr<const Columns> busy_rows(const Datapath& datapath,
                                         const std::shared_ptr<const Columns>& inputs);

}  // namespace voltadd
