#pragma once

#include <bit>
#include <map>

#include "datapath/datapath.hpp"

namespace voltadd {

/// A term with this many columns dropped is left out whole.
inline constexpr int all_columns = max_signal_bits;

/// What a design computes in place of the exact datapath. A column is a bit position of a node's sum.
struct Precision {
  struct Term {
    std::int8_t drop = 0;  ///< The columns below this one are left out.
    bool rounds = false;   ///< The highest bit that is left out is added as a carry.

    bool operator==(const Term&) const = default;
  };
  struct Node {
    std::int64_t constant = 0;
    int ored = 0;  ///< How many columns below all terms are ORs of the bits that those leave out.

    bool operator==(const Node&) const = default;
  };
  /// One row of a product's array, by the product's columns.
  struct Row {
    std::uint64_t dropped = 0;
    std::uint64_t ored = 0;

    bool operator==(const Row&) const = default;
  };

  Precision() = default;
  /// The exact one.
  explicit Precision(const Datapath& datapath);

  std::vector<Term> terms;
  std::vector<Node> nodes;
  std::vector<Row> rows;

  bool operator==(const Precision&) const = default;
};

/// The columns of a node that are ORs: from `low` up to, but not including, `end`.
struct OredColumns {
  int low = 0;
  int end = 0;

  OredColumns(const Datapath& datapath, const Precision& precision, int node);
  [[nodiscard]] std::uint64_t mask() const { return low_mask(end) & ~low_mask(low); }
  /// Only the terms that are added and cut off just above these columns give their bits.
  [[nodiscard]] bool takes(const Datapath::Term& term, const Precision::Term& own) const {
    return low < end && !term.is_product() && !term.negated && !own.rounds && own.drop == end;
  }
};

/// The bits that one node of a design has.
struct NodeLayout {
  Range range;
  /// The exact value minus this one, if every word that wraps and every decision were the same in both.
  Range error;
  WordType type;
  int low = 0;  ///< The bits below this one are always 0.
};
using Layout = std::vector<NodeLayout>;

/// The lowest column in which a term that is no product adds anything; `all_columns` if there is none.
int lowest_column(const Datapath::Term& term, const Precision::Term& own, int source_low);
/// The same for any term. `lows` is as lowest_bits() gives it.
int lowest_column(const Datapath& datapath, const Precision& precision, int term,
                  const std::vector<int>& lows);

/// NodeLayout::low for each node. Without `constants` it is that of the terms alone.
std::vector<int> lowest_bits(const Datapath& datapath, const Precision& precision, bool constants = true);

/// Each node as wide as its values need on any input. Unset if an output or a typed signal could then leave
/// its type, where the exact one cannot.
std::optional<Layout> layout_of(const Datapath& datapath, const Precision& precision);

/// A bound on the error at the outputs, for any input. Unset with feedback, unless the design is exact, and
/// against real coefficients.
std::optional<double> error_bound(const Datapath& datapath, const Precision& precision, const Layout& layout);

/// A node's precision by its name, as files hold it.
struct NodePrecisionText {
  std::string name;
  std::vector<int> drop = {};                 ///< By term.
  std::vector<int> round = {};                ///< The terms that do, from 0.
  std::optional<std::int64_t> constant = {};  ///< Unset where it is the exact one.
  int ored = 0;
  std::map<int, std::vector<std::string>> products = {};  ///< By term, as picture_of() gives them.
};
using PrecisionText = std::vector<NodePrecisionText>;

/// Only the nodes that are not exact.
PrecisionText text_of(const Datapath& datapath, const Precision& precision);
/// Throws std::invalid_argument.
void apply_text(const Datapath& datapath, const NodePrecisionText& text, Precision& precision);

}  // namespace voltadd
