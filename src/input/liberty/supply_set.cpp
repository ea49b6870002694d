#include "input/liberty/supply_set.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace voltadd {
namespace {

void warn_of_mixing(const LibertyLibrary& low, const LibertyLibrary& high,
                    std::vector<std::string>& warnings) {
  const auto degrees = [](const LibertyLibrary& library) {
    return library.temperature_c() ? fmt::format("{} C", *library.temperature_c()) : "none given";
  };
  if (low.temperature_c() != high.temperature_c())
    warnings.push_back(fmt::format("mixed temperatures: {} at {} V, {} at {} V", degrees(low), low.supply_v(),
                                   degrees(high), high.supply_v()));
  if (low.corner() != high.corner())
    warnings.push_back(fmt::format("mixed corners: ({}) at {} V, ({}) at {} V", low.corner(), low.supply_v(),
                                   high.corner(), high.supply_v()));
}

}  // namespace

std::string SupplyFiles::names() const {
  std::vector<std::string> all(files.size());
  std::ranges::transform(files, all.begin(), &LibertyLibrary::file);
  return fmt::format("{}", fmt::join(all, " + "));
}

std::optional<std::string> SupplyFiles::smallest(Gate gate) const {
  std::optional<std::pair<double, std::string>> best;
  for (const LibertyLibrary& file : files) {
    if (const std::optional<std::string> name = file.smallest(gate);
        name && (!best || std::pair(file.area_of(*name), *name) < *best))
      best = {file.area_of(*name), *name};
  }
  return best ? std::optional(best->second) : std::nullopt;
}

LibertyCell SupplyFiles::cell(const std::string& name, Gate gate) const {
  const auto found =
      std::ranges::find_if(files, [&](const LibertyLibrary& file) { return file.has_cell(name); });
  return (found == files.end() ? files[0] : *found).cell(name, gate);
}

std::vector<SupplyFiles> by_supply(std::vector<LibertyLibrary> libraries,
                                   std::vector<std::string>& warnings) {
  std::ranges::sort(libraries, {}, [](const LibertyLibrary& library) {
    return std::pair(library.supply_v(), library.file());
  });
  std::vector<SupplyFiles> supplies;
  for (LibertyLibrary& library : libraries) {
    std::ranges::copy(library.warnings(), std::back_inserter(warnings));
    if (!supplies.empty()) warn_of_mixing(supplies.back().files.back(), library, warnings);
    if (supplies.empty() || supplies.back().supply_v() != library.supply_v()) supplies.emplace_back();
    supplies.back().files.push_back(std::move(library));
  }
  for (SupplyFiles& supply : supplies)
    std::ranges::stable_partition(supply.files, &LibertyLibrary::has_gates);
  return supplies;
}

}  // namespace voltadd
