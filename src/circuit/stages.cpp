#include "circuit/stages.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>
#include <numeric>

namespace voltadd {

std::vector<int> stages_of(const Netlist& netlist) {
  // A gate is tied to its drivers both ways, so the strong components are the pieces that cannot be parted.
  boost::adjacency_list<> reads(netlist.size());
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const LibraryCell& cell = netlist.cell(id);
    for (int pin = 0; pin < size_of(cell.inputs); ++pin) {
      const InstanceId driver = netlist.driver(id, pin);
      if (driver == no_instance || netlist.cell(driver).inputs.empty() ||
          (cell.flip_flop && !cell.samples(pin)))
        continue;
      boost::add_edge(id, driver, reads);
      if (!cell.flip_flop) boost::add_edge(driver, id, reads);
    }
  }
  std::vector<int> pieces(netlist.size());
  std::vector<boost::default_color_type> colours(netlist.size());
  std::vector<int> depths(
      netlist.size() == 0 ? 0
                          : boost::strong_components(reads, pieces.data(), boost::color_map(colours.data())));
  std::vector<InstanceId> order(netlist.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](InstanceId id) { return pieces[id]; });
  for (const InstanceId id : order) {
    int& depth = depths[pieces[id]];
    if (netlist.cell(id).stores_data()) depth = std::max(depth, 1);
    for (const auto driver : boost::make_iterator_range(boost::adjacent_vertices(id, reads))) {
      if (pieces[driver] != pieces[id]) depth = std::max(depth, depths[pieces[driver]] + 1);
    }
  }
  for (int& piece : pieces) piece = depths[piece];
  return pieces;
}

}  // namespace voltadd
