#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "input/experiment_file.hpp"

namespace voltadd {

/// A job as its results state it: with defaults filled in, and files under the names of their stored copies.

struct TechnologyRecord {
  std::string name;
  std::string description;
  double min_v = 0;
  double max_v = 0;
  bool activity = false;
  std::string fingerprint;
  std::optional<std::string> file;  ///< Unset for a built-in one.
  std::vector<std::string> warnings = {};

  bool operator==(const TechnologyRecord&) const = default;
};

struct InputsRecord {
  std::vector<double> a;  ///< One chance for each bit, or one for all.
  std::vector<double> b;
  std::vector<std::string> trace;  ///< No file, one, or one for each operand.
  std::optional<Gaussian> gaussian;
  bool is_signed = false;
  TraceFormat format;
  std::vector<std::string> validation;
  std::optional<double> holdout;
  /// For a datapath with a file for each input: whose each is.
  std::vector<std::string> trace_inputs = {};
  std::vector<std::string> validation_inputs = {};
  std::vector<std::string> more_traces = {};  ///< After the one in `trace`.

  bool operator==(const InputsRecord&) const = default;
};

struct NamedGroup {
  std::string name;
  std::vector<std::string> cells;
};

struct ModulesRecord {
  std::string grouping;  ///< Empty for explicit groups.
  std::vector<NamedGroup> groups;
};

struct NetlistRecord {
  std::string file;
  std::vector<std::string> sources;
  std::vector<std::string> liberty;
  std::vector<std::string> includes;
  NetlistOptions options;
  std::vector<std::string> notes = {};
};

/// What a selected design must keep to. With a budget it has the least error, and otherwise the least energy.
struct Target {
  std::optional<double> energy_budget_fj = {};
  std::optional<double> max_error = {};
  std::optional<double> min_snr_db = {};

  [[nodiscard]] bool is_set() const { return energy_budget_fj || max_error || min_snr_db; }
};

struct JobRecord {
  std::string label;
  BlockTitle block;
  std::shared_ptr<const Circuit> circuit;  ///< Null for a user's Verilog, and for a datapath.
  std::shared_ptr<const Datapath> datapath;
  std::optional<NetlistRecord> verilog;
  double clock_period_ps = 0;
  Metric metric = Metric::mae;
  TechnologyRecord technology;
  ModulesRecord modules;
  SupplyRules supply;
  StepSpec steps;
  double timing_margin = 0;
  Clocking clocking = Clocking::reset;
  std::optional<Variation> variation;
  bool library_cells = false;
  bool registers = false;
  std::optional<Chip> chip;
  bool overclock = true;
  InputsRecord inputs;
  double effort = 1;
  bool selected_only = false;
  bool tune_for_uniform = false;
  std::optional<double> search_margin;
  Target target;
  std::optional<int> latency = {};
  std::uint64_t seed = 0;

  /// The stored copies that its designs need.
  [[nodiscard]] std::vector<std::string> files() const;
};

InputsRecord record_of(const InputSpec& inputs);
JobRecord record_of(const Job& job);

/// Whether two jobs ask one question, but for the circuit, the modules, the clock and the search.
bool are_rivals(const JobRecord& a, const JobRecord& b);

}  // namespace voltadd
