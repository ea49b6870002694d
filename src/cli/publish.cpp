#include "cli/publish.hpp"

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "report/caveats.hpp"
#include "report/result_files.hpp"
#include "report/text/text.hpp"

namespace voltadd::cli {

void publish(const Results& results, const StoredInputs& inputs, const std::filesystem::path& out) {
  const std::vector<std::string> names = write_results(results, inputs, out);
  print(to_text(results, is_verbose()));
  log_info(fmt::format("wrote {} and {} to {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back(),
                       out.string()));
  for (const std::string& warning : warnings_about(results)) log_warning(warning);
  const Shortfalls unmet = shortfalls_of(results);
  if (!unmet.messages.empty() && !unmet.any_met && !results.partial)
    throw Unmet(fmt::format("{}", fmt::join(unmet.messages, "\n")));
  for (const std::string& message : unmet.messages) log_warning(message);
}

}  // namespace voltadd::cli
