#pragma once

#include "input/liberty/liberty_library.hpp"

namespace voltadd {

/// The files of a library at one supply, whose cells are pooled.
struct SupplyFiles {
  std::vector<LibertyLibrary> files;

  [[nodiscard]] double supply_v() const { return files[0].supply_v(); }
  [[nodiscard]] std::string names() const;
  [[nodiscard]] std::optional<std::string> smallest(Gate gate) const;
  [[nodiscard]] LibertyCell cell(const std::string& name, Gate gate) const;
};

/// By rising supply. Warns of mixed corners.
std::vector<SupplyFiles> by_supply(std::vector<LibertyLibrary> libraries, std::vector<std::string>& warnings);

}  // namespace voltadd
