#include "datapath/other_rows.hpp"

#include <cmath>

#include "datapath/idle_rows.hpp"
#include "support/random.hpp"

namespace voltadd {
namespace {

constexpr std::size_t least_silent_rows = 512;

/// A filter's x is data even if it has one bit.
bool carries_data(const Datapath& datapath, int input) {
  const Datapath::Node& node = datapath.nodes[input];
  return node.is_data && !node.idle && (node.type.value().width > 1 || datapath.text.filter);
}

/// Follows the trace's data through the rows from `first`, with the gates and selects of the exact datapath.
bool outlasts(const Datapath& datapath, const Columns& rows, std::size_t first) {
  std::vector<char> holds(datapath.size());
  for (int id = 0; id < datapath.size(); ++id)
    holds[id] = datapath.nodes[id].registered && !datapath.nodes[id].stays_exact ? 1 : 0;
  const Precision exact(datapath);
  DatapathSimulator simulator(datapath, exact);
  for (std::size_t block = 0; block < rows[0].size(); block += DatapathSimulator::block_rows) {
    const Columns& words = simulator.run(rows, block);
    for (std::size_t row = std::max(first, block) - block; row < words[0].size(); ++row) {
      const auto reads_it = [&](int id) -> char {
        const Datapath::Node& node = datapath.nodes[id];
        const auto is_on = [&](int source) { return source == no_node || words[source][row] != 0; };
        if (!is_on(node.enable)) return holds[id];
        for (int i = node.first_term; i < node.end_term; ++i) {
          const Datapath::Term& term = datapath.terms[i];
          const Datapath::Term& condition = datapath.terms[node.first_term];
          const bool is_chosen =
              node.operation != WordOperation::select ||
              (words[condition.source][row] >> condition.right != 0) == (i == node.first_term + 1);
          if (is_chosen && is_on(term.gate) && !datapath.decides(id, i) &&
              (holds[term.source] != 0 || (term.is_product() && holds[term.factor] != 0)))
            return 1;
        }
        return 0;
      };
      for (const std::vector<int>& stage : datapath.stages) {
        for (const int id : stage) holds[id] = datapath.nodes[id].registered ? holds[id] : reads_it(id);
      }
      std::vector<char> next = holds;
      for (int id = 0; id < datapath.size(); ++id)
        next[id] = datapath.nodes[id].registered ? reads_it(id) : next[id];
      holds = std::move(next);
    }
  }
  for (int id = 0; id < datapath.size(); ++id) {
    if (holds[id] != 0 && datapath.nodes[id].in_loop && datapath.nodes[id].is_data) return true;
  }
  return false;
}

}  // namespace

Columns scaled_rows(const Datapath& datapath, Columns rows, double gain) {
  for (int input = 0; input < datapath.inputs(); ++input) {
    if (!carries_data(datapath, input)) continue;
    for (std::uint64_t& word : rows[input])
      word = static_cast<std::uint64_t>(
          std::llround(gain * static_cast<double>(datapath.nodes[input].type.value().value(word))));
  }
  return rows;
}

Columns noise_rows(const Datapath& datapath, Columns rows) {
  for (int input = 0; input < datapath.inputs(); ++input) {
    if (!carries_data(datapath, input)) continue;
    Random random(Random::mix(input + 1));
    for (std::uint64_t& word : rows[input]) word = datapath.nodes[input].type.value().wrap(random.bits());
  }
  return rows;
}

Columns with_silence(const Datapath& datapath, const std::shared_ptr<const Columns>& rows,
                     std::size_t count) {
  Columns all = *rows;
  const std::shared_ptr<const Columns> busy = count == 0 ? rows : busy_rows(datapath, rows);
  for (int input = 0; input < datapath.inputs(); ++input) {
    const Datapath::Node& node = datapath.nodes[input];
    for (std::size_t row = 0; row < count; ++row)
      all[input].push_back(node.idle || carries_data(datapath, input)
                               ? static_cast<std::uint64_t>(node.idle.value_or(0))
                               : (*busy)[input][row % (*busy)[input].size()]);
  }
  return all;
}

Silence::Silence(const Datapath& datapath, const std::shared_ptr<const Columns>& trace,
                 std::size_t most_rows) {
  if (!datapath.has_feedback()) return;
  const std::size_t first = trace->at(0).size();
  Columns all = with_silence(datapath, trace, most_rows);
  const Columns outputs = exact_outputs_of(datapath, all);
  const auto peak = [&](std::size_t from, std::size_t to) {
    WideInt largest = 0;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      for (std::size_t row = first + from; row < first + to && !datapath.text.outputs[i].exact; ++row) {
        const WideInt value = datapath.nodes[datapath.outputs[i].node].type.value().value(outputs[i][row]);
        largest = std::max({largest, value, -value});
      }
    }
    return largest;
  };
  rows = std::min(least_silent_rows, most_rows);
  const WideInt settled = peak(most_rows / 2, most_rows);
  while (2 * rows <= most_rows && peak(rows / 4, rows / 2) > settled) rows *= 2;
  for (Column& column : all) column.resize(first + rows);
  keeps_state = outlasts(datapath, all, first);
}

}  // namespace voltadd
