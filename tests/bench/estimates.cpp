// Each estimate and hand-written solver of the searches, against the shared code that could take its place.
// Prints Markdown.

#include <fmt/format.h>
#include <nlopt.hpp>

#include "search/structure/annealer.hpp"
#include "search/structure/building.hpp"
#include "search/supplies/supply_space.hpp"
#include "search/supplies/window_solver.hpp"
#include "support/blocks.hpp"
#include "timer.hpp"
#include "voltadd/experiment/load.hpp"

using namespace voltadd;
using bench::seconds_per_call;

namespace {

void print_row(std::string_view name, double quick_s, double shared_s, double delay_ratio,
               double energy_ratio) {
  fmt::print("| {} | {:.1f} | {:.1f} | {:.1f} | {:+.3f}% | {:+.1f}% |\n", name, 1e6 * quick_s, 1e6 * shared_s,
             shared_s / quick_s, 100 * (delay_ratio - 1), 100 * (energy_ratio - 1));
}

void time_mapper(std::string_view name, const test::MappingBench& bench, const MappingGoal& goal) {
  constexpr int moves = 200000;
  CellMapping mapping;
  const double quick_s = seconds_per_call([&] { mapping = bench.map(goal, moves); }) / moves;
  double delay_ps = 0;
  double energy_fj = 0;
  const double shared_s = seconds_per_call([&] {
    const ElectricalModel model(bench.run.conditions, mapping.netlist);
    delay_ps = model.delay_ps(mapping.voltages);
    energy_fj = model.evaluate_closed(mapping.voltages).energy.total_fj();
  });
  print_row(name, quick_s, shared_s, mapping.delay_ps / delay_ps, mapping.energy_fj / energy_fj);
}

void time_mappers() {
  const SearchOptions options{.supply = {.rails_v = {1}}};
  const Circuit circuit({"sklansky", 16});
  const test::MappingBench adder(Block(circuit), 0, 400, options);
  time_mapper("Library cells, 16-bit adder", adder, adder.run.goal(graph_of(circuit, false)));
  const Datapath datapath({{{"x", "s12"}}, {}, {{"y", "reg(3*x + reg(7*x + reg(5*x)))"}}, {{"y"}}});
  const test::MappingBench filter(Block(datapath, ""), 0, 1000, options);
  time_mapper("Library cells, 3-tap filter", filter,
              filter.goal(Precision(datapath), std::vector<SumShape>(datapath.size())));
}

void time_network(Clocking clocking) {
  constexpr int width = 16;
  const Evaluator base({.circuit = Circuit({"brent-kung", width}),
                        .technology = load_technology("freepdk45"),
                        .clock_period_ps = 600,
                        .clocking = clocking});
  const SearchOptions options{.overclock = false};
  const Problem problem(base, options);
  const QuickModel model(problem, base);
  const Plan plan = Plan::narrow(width, 0, width - 1, CellKind::pg, false);
  const CarryNetwork network = closed_on_one_supply(model, plan, "sklansky");
  NetworkEditor editor(model, plan, network, false);
  const double quick_s = seconds_per_call([&] {
    editor.rebuild();
    editor.weigh();
    editor.keep();
  });
  double delay_ps = 0;
  double energy_fj = 0;
  const double shared_s = seconds_per_call([&] {
    const Evaluator own = evaluator_for(base, plan, network).value();
    const Voltages voltages = network_voltages(model, own.setting().circuit, network);
    delay_ps = own.model().delay_ps(voltages);
    energy_fj = own.model().evaluate_closed(voltages).energy.total_fj();
  });
  print_row(clocking == Clocking::reset ? "Carry network, from reset" : "Carry network, in a pipeline",
            quick_s, shared_s, problem.on_time_ps / delay_ps, network.energy_fj / energy_fj);
}

/// What the solvers ask most often: the late paths at given delays.
void time_chains(const Circuit& circuit) {
  Random random(1);
  Delays given(circuit.size());
  for (auto& pins : given) pins.fill(random.uniform(20, 30));
  const ArcDelays delays = ArcDelays(given).with_graph(circuit);
  const Windows request(circuit.width() + 1, Window{0, true});
  const double limit_ps = 0.97 * critical_path_ps(delays);
  std::array<double, 2> seconds{};
  std::array<double, 2> latest_ps{};
  for (const int shared : {0, 1}) {
    PathFinder finder(shared == 1 ? nullptr : &circuit);
    seconds[shared] = seconds_per_call([&] {
      for (int call = 0; call < 100; ++call)
        latest_ps[shared] =
            std::ranges::max(finder.late(request, delays, limit_ps), {}, &TimedPath::delay_ps).delay_ps;
    });
  }
  print_row(fmt::format("Carry chains, {} cells", circuit.size()), seconds[0] / 100, seconds[1] / 100,
            latest_ps[0] / latest_ps[1], 1);
}

/// The least energy that keeps every path on time, by NLopt alone. Paths join as they turn late.
class NloptAlone {
 public:
  NloptAlone(const Problem& problem, const Modules& modules)
      : problem_(problem),
        space_(problem, modules, Voltages(problem.cells(), problem.max_v), problem.max_v / scale, stats_),
        start_fj_(space_.energy_fj(0, {})),
        by_module_(modules.size()) {}

  double solve(nlopt::algorithm algorithm) {
    PathFinder finder(problem_.chains);
    for (double limit_ps = 0;; limit_ps = problem_.on_time_ps * (1 + tolerance)) {
      const std::size_t known = paths_.size();
      for (const TimedPath& late : finder.late(problem_.all_on, space_.slopes().delays, limit_ps)) {
        if (std::ranges::find(paths_, late.path) == paths_.end()) paths_.push_back(late.path);
      }
      if (paths_.size() == known) return space_.energy_fj(0, {});
      minimize_by(algorithm);
    }
  }

  static constexpr double tolerance = 1e-3;  ///< The search's, as a share of the period.

 private:
  static constexpr double scale = 10;

  void minimize_by(nlopt::algorithm algorithm) {
    std::vector<double> x = space_.point();
    nlopt::opt optimizer(algorithm, static_cast<unsigned>(x.size()));
    nlopt::opt inner(nlopt::LD_LBFGS, static_cast<unsigned>(x.size()));
    inner.set_ftol_rel(tolerance / 100);
    if (algorithm == nlopt::AUGLAG) optimizer.set_local_optimizer(inner);
    optimizer.set_ftol_rel(tolerance / 100);
    optimizer.set_maxeval(2000);
    optimizer.set_lower_bounds(space_.program().low);
    optimizer.set_upper_bounds(space_.program().high);
    optimizer.set_min_objective(energy, this);
    optimizer.add_inequality_mconstraint(lateness, this, std::vector(paths_.size(), scale * tolerance));
    double least = 0;
    try {
      optimizer.optimize(x, least);
    } catch (const std::runtime_error& stop) {
      fmt::print(stderr, "NLopt stopped early: {}\n", stop.what());
    }
    space_.move_to(x);
  }

  static double energy(unsigned count, const double* x, double* gradient, void* data) {
    NloptAlone& own = *static_cast<NloptAlone*>(data);
    own.space_.move_to({x, count});
    const std::span slopes(gradient, gradient != nullptr ? count : 0);
    std::ranges::fill(slopes, 0);
    return scale * own.space_.energy_fj(scale / own.start_fj_, slopes) / own.start_fj_;
  }

  static void lateness(unsigned rows, double* values, unsigned count, const double* x, double* gradients,
                       void* data) {
    NloptAlone& own = *static_cast<NloptAlone*>(data);
    own.space_.move_to({x, count});
    const DelaySlopes& slopes = own.space_.slopes();
    const double period_ps = own.problem_.on_time_ps;
    for (std::size_t row = 0; row < rows; ++row) {
      values[row] =
          scale * (path_delay_ps(own.problem_.chains, slopes.delays, own.paths_[row]) / period_ps - 1);
      if (gradients == nullptr) continue;
      walk_arcs(own.problem_.chains, own.paths_[row],
                [&](int arc) { slopes.add_gradient(arc, 1, own.by_module_); });
      own.space_.take_gradient(own.by_module_, scale / period_ps, {gradients + row * count, count});
    }
  }

  const Problem& problem_;
  SearchStats stats_;
  SupplySpace space_;
  double start_fj_;
  std::vector<double> by_module_;
  std::vector<Path> paths_;
};

void time_solvers(const char* topology, int width, double clock_period_ps) {
  const Evaluator evaluator({Circuit({topology, width}), load_technology("reference"), clock_period_ps});
  const SearchOptions options;
  const Problem problem(evaluator, options);
  const Modules modules = make_modules(problem.circuit, Grouping::cell);
  SearchStats stats;
  WindowSolver solver(problem, stats);
  double own_fj = 0;
  const double own_s = seconds_per_call([&] {
    own_fj = solver
                 .solve({.request = problem.all_on, .modules = modules, .tolerance = NloptAlone::tolerance},
                        {Voltages(problem.cells(), problem.max_v)})
                 .relaxed.energy_fj;
  });
  fmt::print("| {} {} | {} | {:.2f} |", topology, width, modules.size(), 1e3 * own_s);
  for (const nlopt::algorithm algorithm : {nlopt::LD_SLSQP, nlopt::AUGLAG}) {
    const bench::Timer timer;
    const double energy_fj = NloptAlone(problem, modules).solve(algorithm);
    fmt::print(" {:.0f} | {:+.2f}% |", timer.seconds() / own_s, 100 * (energy_fj / own_fj - 1));
  }
  fmt::print("\n");
}

}  // namespace

int main() {
  return bench::run_benchmark([] {
    fmt::print("| Estimate | Its time (µs) | Shared model (µs) | Ratio | Delay | Energy |\n");
    fmt::print("|---|---|---|---|---|---|\n");
    time_mappers();
    time_network(Clocking::reset);
    time_network(Clocking::pipeline);
    time_chains(Circuit({"rca", 32}));
    time_chains(Circuit({"ksa", 32}));
    fmt::print(
        "\n| Adder | Supplies | Ours (ms) | SLSQP: times as long | Energy | Augmented Lagrangian: times "
        "as long | Energy |\n|---|---|---|---|---|---|---|\n");
    time_solvers("rca", 16, 450);
    time_solvers("ksa", 16, 250);
    time_solvers("rca", 32, 850);
    time_solvers("ksa", 32, 280);
  });
}
