#pragma once

#include <map>
#include "input/field.hpp"
#include "technology/standard_cells.hpp"
#include "voltadd/technology/technology.hpp"

namespace voltadd {

/// What a technology that was made from Liberty files says of them.
struct LibertyOrigin {
  std::map<std::string, std::string> cells;  ///< By gate.
  std::vector<double> supplies_v;            ///< Empty in older files.
  std::vector<double> input_slews_ps;
  std::string level_shifter = {};  ///< The cell that its figures are of.
  double unit_ps = 1;              ///< The files' units, in ours.
  double unit_ff = 1;
  bool has_checks =
      false;  ///< Older files lack those units, and the hold times and other limits of their cells.
  std::vector<std::string> trusted = {};  ///< Patterns for cells to use though their tables cannot be true.
  std::vector<std::string> unused_flip_flops = {};  ///< A line for each reason.
};

/// The `library` of a technology file. It is large, so it is parsed only where it is used.
struct LibraryText {
  std::string liberty;
  std::string file;
  int first_line = 1;
  mutable std::shared_ptr<const StandardCells> cells = {};  ///< Set as the file that names it is read.
};

struct TechnologySource {
  Technology technology;
  std::string fingerprint;
  std::optional<SourceFile> file;          ///< Unset for a built-in one.
  std::vector<std::string> warnings = {};  ///< From its making.
  LibertyOrigin liberty = {};
  std::shared_ptr<const LibraryText> library = {};
  std::optional<double> routed_wire_ff = {};  ///< For each pin, after layout. Unset to have it estimated.
};

Technology parse_technology(const Field& root);

/// A built-in technology, or else the file at `path`.
TechnologySource load_technology_source(const std::string& name, const std::filesystem::path& path);
/// The technology that a file of these bytes holds.
TechnologySource technology_in(const std::string& bytes, SourceFile file);

}  // namespace voltadd
