#pragma once

#include "datapath/simulation.hpp"
#include "input/field.hpp"
#include "input/operands/trace_file.hpp"

namespace voltadd {

/// One file with both operands, or one for each.
struct TraceFiles {
  SourceFile first;
  std::optional<SourceFile> second = {};
  std::map<std::string, SourceFile> by_input = {};  ///< For a datapath with a file for each input.
};

/// The `inputs` of an experiment or design, before any trace is read.
struct InputSpec {
  std::vector<double> a;  ///< One chance for each bit, or one for all.
  std::vector<double> b;
  std::optional<TraceFiles> trace;
  TraceFormat format;
  std::optional<Gaussian> gaussian;
  bool is_signed = false;
  std::optional<TraceFiles> validation;
  std::optional<double> holdout;             ///< The share of rows, from the end, that is held back.
  std::vector<SourceFile> more_traces = {};  ///< For a datapath, after `trace`. Each must meet the target.

  [[nodiscard]] std::vector<SourceFile> files() const;
};

/// The operands that a design is tuned and scored on, and those held back to check it.
struct Workload {
  Inputs inputs;
  std::optional<Inputs> validation;
  Warnings warnings = {};  ///< On how files were read.
  /// In place of the first two, for a datapath.
  std::shared_ptr<const Columns> rows = {};
  std::shared_ptr<const Columns> validation_rows = {};

  bool is_held_back = false;   ///< Only the main figures are wanted of it.
  bool has_every_row = false;  ///< A datapath's errors are counted on every value of its inputs.
  std::vector<std::size_t> trace_lengths = {};  ///< If `rows` has several traces, end to end.

  /// The rows that were held back, as a workload of their own.
  [[nodiscard]] std::optional<Workload> held_back() const {
    if (!validation && !validation_rows) return std::nullopt;
    return Workload{validation.value_or(inputs), {}, {}, validation_rows, {}, true};
  }
  void ask_for_mred(bool wanted) {
    inputs.with_mred = wanted;
    if (validation) validation->with_mred = wanted;
  }
};

/// Whether a trace may leave an input out: one with an idle value, or a port of a user's module that nothing
/// reads.
inline bool may_lack_column(const Datapath& datapath, int input) {
  return datapath.nodes[input].idle || (datapath.text.source && !datapath.nodes[input].is_used);
}

/// For an adder if `datapath` is null.
InputSpec read_inputs(const Field& field, const Datapath* datapath = nullptr);
/// Refuses chances that do not suit the width.
void check_inputs(const Field& field, int width);
/// A single file, read as `spec` says.
Trace read_trace_file(std::string bytes, const std::string& file, const InputSpec& spec, int width,
                      Warnings& warnings);
Workload load_workload(const InputSpec& spec, int width);
/// How many rows at the end are held back. Throws InputError if there are too few.
std::size_t held_back_rows(const InputSpec& spec, std::size_t rows);

}  // namespace voltadd
