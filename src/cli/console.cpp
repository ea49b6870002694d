#include "cli/console.hpp"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "support/file_set.hpp"
#include "support/text.hpp"

namespace voltadd::cli {

void start_logging(Verbosity verbosity) {
  spdlog::drop("voltadd");
  spdlog::set_default_logger(spdlog::stderr_color_mt("voltadd"));
  spdlog::set_pattern("%^%l%$: %v");
  spdlog::set_level(verbosity == Verbosity::quiet    ? spdlog::level::warn
                    : verbosity == Verbosity::normal ? spdlog::level::info
                                                     : spdlog::level::debug);
}

bool is_verbose() { return spdlog::should_log(spdlog::level::debug); }
void log_detail(const std::string& message) { spdlog::debug("{}", one_line(message)); }
void log_info(const std::string& message) {
  if (Transcript::current == nullptr) spdlog::info("{}", one_line(message));
}
void log_warning(const std::string& message) {
  Transcript::current != nullptr ? Transcript::current->warnings.push_back(message)
                                 : spdlog::warn("{}", one_line(message));
}
void log_error(const std::string& message) { spdlog::error("{}", message); }

void print(std::string_view text) {
  if (Transcript::current != nullptr) return void(Transcript::current->printed += text);
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void deliver(const std::string& out, std::string_view text) {
  if (out.empty()) return print(text);
  write_file(out, text);
  log_info("wrote " + out);
}

ProcessLimits process_limits(std::string_view time_limit) {
  ProcessLimits limits;
  limits.time_limit_s =
      optional_quantity("--time-limit", time_limit, Unit::second).value_or(limits.time_limit_s);
  return limits;
}

}  // namespace voltadd::cli
