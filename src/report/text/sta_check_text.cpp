#include "report/digits.hpp"
#include "report/text/text.hpp"
#include "report/text/text_table.hpp"
#include "support/text.hpp"

namespace voltadd {

std::string to_text(const StaCheck& check) {
  const auto row = [&](const char* name, double slack_ps) {
    return std::vector<std::string>{name, fmt::format("{:.1f}", check.clock_period_ps - slack_ps),
                                    fmt::format("{:.1f}", slack_ps)};
  };
  TableRows rows{{"", "longest path (ps)", "slack (ps)"}, row("model", check.model_slack_ps)};
  if (check.sta_slack_ps) rows.push_back(row("OpenSTA", *check.sta_slack_ps));
  std::string text = text_table(rows);
  for (const std::string& note : check.corner_notes) text += note + "\n";
  text += !check.sta_slack_ps ? "No path is left for OpenSTA to time.\n"
                              : fmt::format("Timing is {} at {}; the worst path ends at {}.\n",
                                            check.meets_setup() ? "met" : "violated",
                                            clock_text(check.clock_period_ps), one_line(check.endpoint));
  if (check.hold_slack_ps)
    text += fmt::format("Hold is {}, with a slack of {:.1f} ps.\n", check.meets_hold() ? "met" : "violated",
                        *check.hold_slack_ps);
  for (const std::string& limit : check.broken_limits)
    text += fmt::format("Violated: {}.\n", one_line(limit));
  if (check.late_on_purpose > 0)
    text += fmt::format("That leaves out {} late on purpose, which 'export' lists.\n",
                        counted(check.late_on_purpose, "group") + " of paths");
  text += proof_text(check.proven);
  if (check.simulated_rows)
    return text + fmt::format("In Icarus Verilog, the mapped netlist {} the predicted words on {} rows.\n",
                              check.equivalent ? "gives" : "does NOT give", *check.simulated_rows);
  return text + (check.equivalent ? "Yosys proves the mapped netlist equal to adder.v.\n"
                                  : "Yosys finds that the mapped netlist differs from adder.v.\n");
}

}  // namespace voltadd
