#include "input/liberty/passed_over.hpp"

#include <array>

#include "support/text.hpp"

namespace voltadd {

void PassedOver::add(Kind kind, const std::string& why, const std::string& name) {
  names_[{kind, one_line(why)}].insert(one_line(name));
}

void PassedOver::add(const PassedOver& other) {
  for (const auto& [reason, names] : other.names_) names_[reason].insert(names.begin(), names.end());
}

std::vector<std::pair<std::string, std::vector<std::string>>> PassedOver::entries() const {
  constexpr std::array kind_names{"files", "flip-flops", "cells", "arcs", "tables"};
  std::vector<std::pair<std::string, std::vector<std::string>>> all;
  all.reserve(names_.size());
  for (const auto& [reason, names] : names_)
    all.emplace_back(
        fmt::format("{} {}", kind_names.at(static_cast<std::size_t>(reason.first)), reason.second),
        std::vector(names.begin(), names.end()));
  return all;
}

std::string describe_passed_over(const std::string& reason, const std::vector<std::string>& names) {
  constexpr std::ptrdiff_t most_names = 8;
  const std::ptrdiff_t shown = std::min(most_names, std::ssize(names));
  return fmt::format("{}: {}{}", reason, fmt::join(names.begin(), names.begin() + shown, ", "),
                     shown < std::ssize(names) ? fmt::format(" and {} more", std::ssize(names) - shown) : "");
}

}  // namespace voltadd
