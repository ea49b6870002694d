#include <iostream>
#include <voltadd/experiment/load.hpp>
#include <voltadd/search/search.hpp>

int main() {
  using namespace voltadd;
  const Evaluator evaluator(
      {.circuit = Circuit({"ksa", 8}), .technology = load_technology("reference"), .clock_period_ps = 200});
  const SearchResult result = search(evaluator, {.metric = Metric::mae, .max_error = 4});
  const Front& front = result[Strategy::optimized];
  if (!front.selected) return 1;
  const Evaluation& best = front.points[*front.selected].evaluation;
  std::cout << best.energy.total_fj() << " fJ, mae " << best.error.mae << '\n';
}
