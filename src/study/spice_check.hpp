#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace voltadd {

/// The longest path that a design counts on at one output.
struct PathCheck {
  int output = 0;
  std::optional<int> generator;  ///< Unset for the path of p.
  double model_ps = 0;
  std::optional<double> spice_ps;  ///< Unset if it never arrives.
  bool on_time = false;

  /// The model's delay over SPICE's, less 1.
  [[nodiscard]] std::optional<double> model_error() const {
    return spice_ps > 0 ? std::optional(model_ps / *spice_ps - 1) : std::nullopt;
  }
};

/// One addition. Its words are exact decimal integers.
struct WordCheck {
  std::string a;
  std::string b;
  std::string sum;
  std::string model;
  std::string spice;
  bool agrees = false;  ///< SPICE's word is the model's, somewhere within the margin.
  double spice_fj = 0;
  double spice_one_period_fj = 0;  ///< With the reset at the clock edge.
};

/// Means over the same random additions.
struct EnergyCheck {
  std::size_t additions = 0;
  double model_fj = 0;
  double spice_fj = 0;
  double spice_one_period_fj = 0;
  double model_all_inputs_fj = 0;

  [[nodiscard]] double model_error() const { return model_fj / spice_fj - 1; }
};

/// The error of a pipeline's words.
struct ErrorCheck {
  bool timing_closed = false;
  /// On the random additions. The model's first figure is the worse of the two ends of the margin.
  double model_mae = 0;
  double model_nominal_mae = 0;
  double spice_mae = 0;
  double wce = 0;        ///< The model's, over all operands.
  double spice_wce = 0;  ///< Among all words read.
};

/// A design in ngspice, beside the model. The silicon layer makes it.
struct SpiceCheck {
  double clock_period_ps = 0;
  bool proven = false;  ///< Its netlist is equal to the design.
  std::vector<PathCheck> paths;
  std::vector<WordCheck> words;
  EnergyCheck energy;
  std::optional<ErrorCheck> pipeline;  ///< Set where the additions ran back to back.

  [[nodiscard]] bool all_on_time() const { return std::ranges::all_of(paths, &PathCheck::on_time); }
  [[nodiscard]] std::ptrdiff_t words_agreeing() const {
    return std::ranges::count_if(words, &WordCheck::agrees);
  }
  [[nodiscard]] double worst_delay_error() const {
    double worst = 0;
    for (const PathCheck& path : paths) {
      if (const double error = path.model_error().value_or(0); std::abs(error) > std::abs(worst))
        worst = error;
    }
    return worst;
  }
};

/// A netlist with a clock in ngspice, beside the model.
struct ClockedSpiceCheck {
  /// One output in one cycle, as exact decimal integers.
  struct Reading {
    std::size_t row = 0;
    std::string output;
    std::string model;
    std::string spice;
  };
  double clock_period_ps = 0;
  bool proven = false;  ///< Its netlist is equal to the design.
  std::vector<Reading> words;
  EnergyCheck energy;

  [[nodiscard]] std::ptrdiff_t words_agreeing() const {
    return std::ranges::count_if(words, [](const Reading& word) { return word.model == word.spice; });
  }
};

}  // namespace voltadd
