#pragma once

#include "input/liberty/liberty_syntax.hpp"
#include "input/liberty/passed_over.hpp"
#include "library/cell_library.hpp"

namespace voltadd {

/// Notes the arcs and tables of a cell's `node` that did not go into `cell`.
void note_unread_parts(const LibertyNode& node, const LibraryCell& cell,
                       const std::set<const LibertyNode*>& timings_read, PassedOver& passed_over);

}  // namespace voltadd
