#pragma once

#include "cli/commands.hpp"
#include "input/design_file.hpp"
#include "input/liberty/liberty_files.hpp"

namespace voltadd::cli {

/// Reads the design, and warns of what is doubtful in it.
Design open_design(const DesignArguments& arguments);

/// The pairs given with --operands, which ask for that feature.
std::vector<Operands> operand_pairs(const DesignArguments& arguments, const Design& design, Feature feature);

/// Where the model cards are: --model-dir, or VOLTADD_MODEL_DIR, or beside the technology's file. Empty if
/// none is given.
std::filesystem::path model_folder(const DesignArguments& arguments, const Design& design);

/// The libraries given with --liberty.
std::vector<LibertyLibrary> given_libraries(const DesignArguments& arguments);

}  // namespace voltadd::cli
