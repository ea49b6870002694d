#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace voltadd {

/// What a reading of Liberty files did not take, and why.
class PassedOver {
 public:
  enum class Kind { files, flip_flops, cells, arcs, tables };

  /// `why` follows the name of the kind, as in "with a bus".
  void add(Kind kind, const std::string& why, const std::string& name);
  void add(const PassedOver& other);

  /// Each reason, such as "cells with a bus", with the names that it holds for.
  [[nodiscard]] std::vector<std::pair<std::string, std::vector<std::string>>> entries() const;

 private:
  std::map<std::pair<Kind, std::string>, std::set<std::string>> names_;
};

/// One entry on one line. A long list is cut short.
std::string describe_passed_over(const std::string& reason, const std::vector<std::string>& names);

}  // namespace voltadd
