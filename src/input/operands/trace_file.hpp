#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/text_file.hpp"
#include "voltadd/error/inputs.hpp"

namespace voltadd {

inline constexpr std::size_t max_trace_bytes = 4096 * mebibyte;

enum class Radix { unstated, decimal, hex, bin };
inline constexpr std::array<std::string_view, 4> radix_names = {"unstated", "decimal", "hex", "bin"};

struct TraceFormat {
  Radix radix = Radix::unstated;  ///< Of values with no prefix.
  /// Columns by name; signals of a VCD; or by number, from 0, channels of a WAV and columns of an array.
  std::string column_a = "a";
  std::string column_b = "b";
  std::optional<int> fraction_bits = {};  ///< Values are fractions, and are scaled by 2 to this power.
  std::optional<std::string> clock = {};  ///< Of a VCD.
  bool falling_edge = false;
  std::optional<std::string> valid = {};  ///< A VCD's rows count only where this signal is 1.
  bool skip_unknown = false;              ///< Whether its rows with x or z are left out, and no error.
  /// The file is one column of samples, and a is their running sum. It starts again after this many, or never
  /// if 0.
  std::optional<int> accumulate = {};
  /// In place of the two columns, for a datapath: the inputs whose columns have other names.
  std::map<std::string, std::string> input_columns = {};

  bool operator==(const TraceFormat&) const = default;
};

/// What to take from one file.
struct TraceRequest {
  enum class Part { both, a, b };

  std::string file;  ///< For messages.
  TraceFormat format;
  int width = 0;
  bool is_signed = false;
  Part part = Part::both;  ///< A single column comes as each row's a.
  /// For a datapath's input: how many inputs this file has, and its place among them.
  int inputs = 0;
  int place = 0;
  std::vector<std::string> other_inputs = {};  ///< Their columns. A row is whole only if these are known too.
  std::string own_clock = {};                  ///< The datapath's, for a VCD whose clock is not named.
  bool may_be_absent = false;                  ///< Then a file that has no column of that name gives no rows.
  bool* has_full_scale = nullptr;              ///< Is set if a value of 1 is held at the largest word.

  [[nodiscard]] int columns() const { return part == Part::both ? 2 : 1; }
  /// Of the first or the second column that is wanted.
  [[nodiscard]] const std::string& name(int column) const {
    return column == 1 || part == Part::b ? format.column_b : format.column_a;
  }
};

using Warnings = std::vector<std::string>;

/// Reads operands from a table, a WAV, a NumPy array, a VCD or a memory file, perhaps in gzip. The content
/// tells which. Throws InputError naming the file and the place. Where it had to guess, it says so in
/// `warnings`.
Trace read_trace(std::string bytes, const TraceRequest& request, Warnings& warnings);

/// From two single columns.
Trace paired(const Trace& a, const Trace& b);
/// From one. The sum wraps at the width.
Trace accumulated(const Trace& samples, int length);

}  // namespace voltadd
