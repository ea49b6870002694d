#pragma once

#include <boost/graph/adjacency_list.hpp>

#include "voltadd/circuit/circuit.hpp"

namespace voltadd {

/// A circuit for Boost.Graph algorithms. A vertex is a CellId; an edge runs from a driver to the cell it
/// drives.
struct CellGraph {
  using Dag = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS, Cell>;
  Dag dag;
};

}  // namespace voltadd
