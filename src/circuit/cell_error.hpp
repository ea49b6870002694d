#pragma once

#include <stdexcept>
#include <string>

namespace voltadd {

/// A fault in one cell of a custom graph. A file reader uses the name to point at the cell's line.
class CellError : public std::invalid_argument {
 public:
  CellError(std::string cell, const std::string& message)
      : std::invalid_argument(message), cell_(std::move(cell)) {}
  [[nodiscard]] const std::string& cell() const { return cell_; }

 private:
  std::string cell_;
};

}  // namespace voltadd
