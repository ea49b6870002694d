#include "search/rail_choice.hpp"

#include <algorithm>
#include <map>

#include "support/size.hpp"

namespace voltadd {

std::vector<double> covering_rails(const Voltages& voltages, int count) {
  // Cells within 10 mV count as one level, at the highest of them.
  std::map<long, std::pair<double, int>> bins;
  for (const double volts : voltages) {
    if (volts == 0) continue;
    auto& [top_v, cells] = bins[std::lround(volts * 100)];
    top_v = std::max(top_v, volts);
    ++cells;
  }
  std::vector<double> levels_v;
  std::vector<int> cells_below{0};
  for (const auto& [bin, content] : bins) {
    levels_v.push_back(content.first);
    cells_below.push_back(cells_below.back() + content.second);
  }
  const int levels = size_of(levels_v);
  if (levels <= count) return levels_v;

  // cost[r][i]: the least Σ V² for the lowest i levels on r rails.
  std::vector cost(count + 1, std::vector<double>(levels + 1, std::numeric_limits<double>::infinity()));
  std::vector from(count + 1, std::vector<int>(levels + 1));
  cost[0][0] = 0;
  for (int r = 1; r <= count; ++r) {
    for (int end = 1; end <= levels; ++end) {
      for (int first = 0; first < end; ++first) {
        const double total = cost[r - 1][first] +
                             (cells_below[end] - cells_below[first]) * levels_v[end - 1] * levels_v[end - 1];
        if (total >= cost[r][end]) continue;
        cost[r][end] = total;
        from[r][end] = first;
      }
    }
  }
  std::vector<double> rails_v(count);
  for (int r = count, end = levels; r > 0; end = from[r--][end]) rails_v[r - 1] = levels_v[end - 1];
  return rails_v;
}

std::vector<double> even_rails(const Problem& problem, double top_v, int count) {
  const double gap_v =
      std::min((top_v - problem.min_v) / std::max(1, count - 1), problem.step_limit_v().value_or(top_v));
  std::vector<double> rails_v(count);
  for (int r = 0; r < count; ++r) rails_v[r] = std::max(problem.min_v, top_v - r * gap_v);
  return rails_used(rails_v);
}

Modules modules_by_rail(const Voltages& voltages) {
  std::vector<double> rails_v = rails_used(voltages);
  rails_v.insert(rails_v.begin(), 0);
  Modules modules{std::vector<std::string>(rails_v.size()), {}};
  for (const double volts : voltages)
    modules.of_cell.push_back(static_cast<int>(std::ranges::lower_bound(rails_v, volts) - rails_v.begin()));
  return modules;
}

}  // namespace voltadd
