#include "report/text/text.hpp"
#include "report/text/text_table.hpp"
#include "support/text.hpp"

namespace voltadd {

static std::string first_few(const std::vector<std::string>& names) {
  constexpr std::size_t most = 16;
  return fmt::format("{}{}", fmt::join(std::span(names).first(std::min(most, names.size())), ", "),
                     names.size() > most ? fmt::format(" and {} more", names.size() - most) : "");
}

std::string pipeline_text(const Pipeline& pipeline) {
  if (pipeline.stages.empty()) return "";
  TableRows rows{{"stage", "flip-flops", "gates", "supply (V)", "longest path (ps)", "energy (fJ)", "share"}};
  std::string places;
  for (const StageShare& stage : pipeline.stages) {
    rows.push_back({stage.name, std::to_string(stage.flip_flops), std::to_string(stage.gates),
                    supplies_text(stage.supplies_v),
                    stage.longest_path_ps > 0 ? fmt::format("{:.0f}", stage.longest_path_ps) : "",
                    fmt::format("{:.4g}", stage.energy_fj),
                    fmt::format("{:.1f}%", 100 * stage.energy_share)});
    if (stage.starts_at.empty() && stage.computes.empty()) continue;
    places += wrapped(one_line(fmt::format(
        "Stage {} starts at {}{}.", stage.name,
        stage.starts_at.empty() ? "the inputs" : "the flip-flops of " + first_few(stage.starts_at),
        stage.computes.empty() ? "" : ", and has gates of " + first_few(stage.computes))));
  }
  const std::string moved =
      !pipeline.latency ? "The registers are where they are written."
      : *pipeline.latency == 0
          ? "The registers are moved, and the outputs come when they do as written."
          : fmt::format("The registers are moved, and the outputs come {} later than written.",
                        counted(*pipeline.latency, "clock"));
  return fmt::format(
      "\n{}\nA stage is logic between flip-flops, with those that drive it. Logic that shares a loop is one "
      "stage.\n{}{}",
      moved, text_table(rows), places);
}

}  // namespace voltadd
