#include "datapath/idle_rows.hpp"

#include <set>

namespace voltadd {
namespace {

std::set<int> enables_of(const Datapath& datapath) {
  std::set<int> enables;
  for (const Datapath::Node& node : datapath.nodes) {
    if (node.is_used && node.enable != no_node) enables.insert(node.enable);
  }
  return enables;
}

/// Calls visit(row, takes_sample, changes).
template <class Visit>
void for_each_row(const Datapath& datapath, const Columns& inputs, Visit visit) {
  const std::set<int> enables = enables_of(datapath);
  const Precision exact(datapath);
  DatapathSimulator simulator(datapath, exact);
  for (std::size_t first = 0; first < inputs[0].size(); first += DatapathSimulator::block_rows) {
    const Columns& words = simulator.run(inputs, first);
    for (std::size_t row = 0; row < words[0].size(); ++row)
      visit(first + row, std::ranges::any_of(enables, [&](int id) { return words[id][row] != 0; }),
            row == 0 ||
                std::ranges::any_of(words, [&](const Column& own) { return own[row] != own[row - 1]; }));
  }
}

}  // namespace

double samples_per_clock(const Datapath& datapath, const Columns& inputs) {
  double samples = 0;
  if (datapath.has_enables())
    for_each_row(datapath, inputs,
                 [&](std::size_t, bool takes_sample, bool) { samples += takes_sample ? 1 : 0; });
  return samples == 0 ? 1 : samples / static_cast<double>(inputs[0].size());
}

std::shared_ptr<const Columns> busy_rows(const Datapath& datapath,
                                         const std::shared_ptr<const Columns>& inputs) {
  if (!datapath.has_enables()) return inputs;
  auto busy = std::make_shared<Columns>(inputs->size());
  for_each_row(datapath, *inputs, [&](std::size_t row, bool takes_sample, bool changes) {
    for (std::size_t i = 0; i < busy->size() && (takes_sample || changes); ++i)
      (*busy)[i].push_back((*inputs)[i][row]);
  });
  return busy;
}

}  // namespace voltadd
