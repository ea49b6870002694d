#pragma once

#include "input/setting_spec.hpp"
#include "voltadd/search/search.hpp"

namespace voltadd {

inline constexpr std::size_t max_jobs = 10000;

/// One search of a sweep.
struct Job {
  std::string label;  ///< The circuit, and whatever else tells this job from the others.
  SettingSpec spec;
  SearchOptions options;
  std::optional<Grouping> grouping;  ///< Unset for explicit groups.
  /// Search as if inputs were uniform, then score on the real ones: what ignoring the data costs.
  bool tune_for_uniform = false;
  /// Search with this margin in place of the variation, then score on the dies: what a guessed margin costs.
  std::optional<double> search_margin;
  std::optional<double> min_snr_db;
  std::string plain_label = {};  ///< Without the metric, the margin and the count of rails.

  /// Throws unless the options suit the setting.
  void check() const;
};

struct Experiment {
  std::string name;
  std::vector<Job> jobs;
  std::vector<std::string> warnings;  ///< Of circuits and keys that were left out.
};

/// Checks everything but the contents of traces, and expands the sweep.
Experiment read_experiment(const Field& root);

}  // namespace voltadd
