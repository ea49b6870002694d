#pragma once

#include "input/block.hpp"
#include "input/field.hpp"

namespace voltadd {

/// A kind of design: how its block is given, and what that is built from.
struct DesignKind {
  enum Source : unsigned {
    table = 1,
    exact_circuit = 2,
    other_circuit = 4,
    open_circuit = 8,
    verilog = 16,
    datapath = 32
  };
  enum Build : unsigned { nothing = 1, given_delays = 2, basic_cells = 4, library_cells = 8, registers = 16 };

  Source source = table;
  Build build = nothing;
};

DesignKind::Source source_of(const Block& block);

/// The keys, options and commands that some kind of design cannot have. Any other works on every kind.
enum class Feature {
  basic_cells,
  clocking_reset,
  registers,
  chip,
  overclock,
  gating,
  variation,
  modules,
  modules_by_stage,
  latency,
  seed,
  modules_by_level,
  named_modules,
  relative_clock,
  own_critical_path,
  technology,
  timing,
  precision,
  vary_delays,
  timeline,
  chosen_operands,
  checked_operands,
  simulate,
  export_files,
  verify,
  add,
};

struct Refusal {
  std::string_view reason;
  /// Files of format 1 may ask for it, so it is left out with a warning, and the rest goes on.
  bool only_warns = false;
};

/// Unset where the feature works.
std::optional<Refusal> refusal_of(Feature feature, DesignKind kind);

/// Fails at `field`, or adds a warning, if that is set and asks for what the kind cannot have.
void check_feature(Feature feature, DesignKind kind, const std::optional<Field>& field,
                   std::vector<std::string>& warnings);

}  // namespace voltadd
