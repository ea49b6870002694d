#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "graph/retiming.hpp"
#include "netlist/netlist_text.hpp"
#include "search/front/pareto.hpp"
#include "study/figures.hpp"
#include "study/job_record.hpp"

namespace voltadd {

/// Every view of a run is made from these alone, so that merged shards give the bytes of one run.

/// No continuous supplies keep a point's windows on time for less than `energy_fj`.
struct EnergyBound {
  double energy_fj = 0;
  double gap = 0;  ///< The share of the point's energy that is above it. Below 0, the certificate is wrong.

  static EnergyBound of(double bound_fj, double point_fj);
};

struct PointResult {
  Figures figures;
  std::optional<EnergyBound> bound;
  Voltages voltages;
  std::shared_ptr<const Circuit> circuit = {};      ///< Set where it is not the job's.
  std::vector<std::string> instance_names = {};     ///< Of the voltages, unless they are the circuit's.
  std::shared_ptr<const NetlistText> mapped = {};   ///< With `cells: library`.
  std::shared_ptr<const Precision> precision = {};  ///< Of a datapath.
  std::shared_ptr<const Retiming> retiming = {};

  [[nodiscard]] std::vector<double> rails_v() const { return own_rails_v(instance_names, voltages); }
};

/// A design clocked with no reset, beside what it gives from reset. Both have the delays as modelled, and the
/// same operands.
struct BackToBack {
  SampledMetrics simulated;
  std::optional<ErrorMetrics> from_reset;  ///< Unset in older results.
};

struct BaselineGain {
  Strategy baseline = Strategy::uniform;
  Gain gain;
  std::size_t baseline_points = 0;
};

struct NloptCalls {
  std::int64_t calls = 0;
  std::int64_t failures = 0;
};

/// The cheapest design of the same experiment and clock that errs no more than a netlist.
struct NetlistRival {
  std::string label;
  double energy_fj = 0;
  double saving = 0;  ///< As a share of the netlist's energy.
};

/// The median energy that a datapath saves over the textbook at equal error, as shares. Together they
/// multiply.
struct SavingSplit {
  double precision = 0;                  ///< On one supply, with the registers as written.
  double rails = 0;                      ///< Of what is left after the others.
  std::optional<double> registers = {};  ///< Of what precision leaves, where they may move.
};

struct FrontResult {
  JobRecord job;
  Strategy strategy = Strategy::optimized;
  std::string inputs_description;
  bool sampled = false;  ///< The operands are Gaussian samples.
  bool partial = false;
  bool allowed = true;
  std::vector<PointResult> points;  ///< Empty where no design may be overclocked, and none meets the clock.
  std::optional<std::size_t> selected;
  int unproven = 0;  ///< Designs that are left out, since their proofs were too hard.
  /// The rest is for the optimized front.
  bool proven_optimal = false;
  std::optional<NloptCalls> nlopt;  ///< Unset in older results.
  std::vector<BaselineGain> gains;
  std::optional<SavingSplit> saving;
  std::vector<Tradeoff> as_written;        ///< As FoundFronts has it.
  std::optional<double> exact_period_ps;   ///< As FoundFronts has it.
  std::optional<double> needed_time_s;     ///< Likewise.
  std::optional<BackToBack> back_to_back;  ///< Of the selected design, from reset.
  /// A netlist has only an optimized front, of one point or none.
  std::optional<double> fastest_path_ps;  ///< Its critical path at the highest supply.
  std::optional<NetlistRival> rival;      ///< Of `auto`, where the experiment has that.

  /// Null for a user's Verilog, and for a datapath.
  [[nodiscard]] const Circuit* circuit_of(const PointResult& point) const {
    return (point.circuit ? point.circuit : job.circuit).get();
  }
  [[nodiscard]] const std::string& cell_name(const PointResult& point, CellId id) const {
    return circuit_of(point) != nullptr && !point.mapped ? (*circuit_of(point))[id].name
                                                         : point.instance_names[id];
  }
  /// Whether a search traded its error for energy. Such a front has baselines, and can be a rival.
  [[nodiscard]] bool is_search() const { return is_optimized() && !job.verilog; }
  [[nodiscard]] std::optional<std::size_t> select(const Target& target) const;
  /// Gives each point an SNR, which only a trace's have otherwise.
  void add_snr();
  [[nodiscard]] bool is_optimized() const { return strategy == Strategy::optimized; }
  [[nodiscard]] std::vector<Tradeoff> tradeoffs() const {
    std::vector<Tradeoff> all;
    all.reserve(points.size());
    for (const PointResult& point : points)
      all.push_back({point.figures.energy_fj(), point.figures.error[job.metric]});
    return all;
  }
};

/// The optimized front of one job, then its baselines. Empty for a job that was not run.
using JobFronts = std::vector<FrontResult>;

struct Results {
  std::string version;
  std::string name;
  bool partial = false;
  std::vector<FrontResult> fronts;
};

/// From the fronts of an experiment's jobs, in order.
Results join_jobs(const std::string& name, std::vector<JobFronts> jobs);

/// Shard `index` of `count`, from 1, takes every `count`th job.
struct Shard {
  int index = 1;
  int count = 1;

  [[nodiscard]] bool takes(std::size_t job) const { return static_cast<int>(job) % count == index - 1; }
};

struct ShardResults {
  std::string experiment;  ///< The fingerprint of the whole sweep.
  std::string name;
  Shard shard;
  bool interrupted = false;
  std::map<std::string, std::string> inputs;  ///< The fingerprint of each stored file.
  std::vector<JobFronts> jobs;                ///< One for every job of the sweep.
};

}  // namespace voltadd
