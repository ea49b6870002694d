#pragma once

#include <span>

#include "datapath/precision.hpp"

namespace voltadd {

/// A word in each clock cycle, with its sign extended to 64 bits.
using Column = std::vector<std::uint64_t>;
/// A column for each input, or for each output.
using Columns = std::vector<Column>;

/// Computes `rows` cycles of one stage from the stages before it. Both spans are by node: where its words
/// are, and what its register holds.
void run_stage(const Datapath& datapath, const Precision& precision, const std::vector<int>& stage,
               std::span<std::uint64_t* const> words, std::span<std::uint64_t> stored, std::size_t rows);

/// By node: what its register holds at first.
Column start_words(const Datapath& datapath);

/// A design cycle after cycle, bit for bit, from its start. Both arguments must outlive it.
class DatapathSimulator {
 public:
  static constexpr std::size_t block_rows = 2048;

  DatapathSimulator(const Datapath& datapath, const Precision& precision);

  /// Runs the next block, which starts at row `first` of `inputs`. Gives the words of every node.
  const Columns& run(const Columns& inputs, std::size_t first);

 private:
  const Datapath& datapath_;
  const Precision& precision_;
  Columns words_;
  Column stored_;
};

/// The words of these nodes in every row.
Columns words_of(const Datapath& datapath, const Precision& precision, const Columns& inputs,
                 const std::vector<int>& nodes);
Columns outputs_of(const Datapath& datapath, const Precision& precision, const Columns& inputs);
/// What the outputs should be.
Columns exact_outputs_of(const Datapath& datapath, const Columns& inputs);

/// Up to `rows` of them: all, or `stretches` that are spread evenly and joined end to end.
Columns sample_of(const Columns& inputs, std::size_t rows, std::size_t stretches);

}  // namespace voltadd
