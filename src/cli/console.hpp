#pragma once

#include <optional>
#include <string>
#include <vector>

#include "input/quantity.hpp"
#include "support/process.hpp"

namespace voltadd::cli {

enum class Verbosity { quiet, normal, verbose };

/// Takes the place of the terminal, for a command that Python runs.
struct Transcript {
  std::optional<std::string> design_text;  ///< Read in place of the design's file.
  std::string printed = {};
  std::vector<std::string> warnings = {};

  inline static thread_local Transcript* current = nullptr;
};

/// Logs go to stderr; spdlog's own default is stdout.
void start_logging(Verbosity verbosity);
bool is_verbose();
/// Shown only with --verbose.
void log_detail(const std::string& message);
void log_info(const std::string& message);
void log_warning(const std::string& message);
void log_error(const std::string& message);

/// To stdout. Throws if it cannot be written.
void print(std::string_view text);
/// To the file `out`, or to stdout if that is empty.
void deliver(const std::string& out, std::string_view text);

/// For outside programs, from the value of --time-limit.
ProcessLimits process_limits(std::string_view time_limit);

}  // namespace voltadd::cli
