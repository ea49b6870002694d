#pragma once

#include <atomic>
#include <span>

#include "error/word_program.hpp"
#include "evaluate/sampling.hpp"
#include "input/design_file.hpp"

namespace voltadd {

/// Runs an adder's design in a simulator. That is what `simulate` counts, and what WordModel gives.
void for_each_word(const Design& design, Clocking clocking, const Trace& rows, const OnWord& on_word);
/// Set where a design misses its clock, and its words are still those that it settles to.
std::optional<std::string> caution_about_words(const Design& design);

/// The words that a design reads, for an application's own operands. The delays are as modelled.
class WordModel {
 public:
  struct Rows {
    std::span<const std::uint64_t> a;
    std::span<const std::uint64_t> b;
    std::span<std::uint64_t> words;
  };

  explicit WordModel(Design design);

  [[nodiscard]] int width() const { return design_.width(); }
  [[nodiscard]] bool is_signed() const { return design_.workload.inputs.is_signed; }
  /// A signed result has its sign extended. In a pipeline the rows follow each other, after operands of 0.
  /// False if it was interrupted.
  [[nodiscard]] bool add(const Rows& rows, const std::atomic<bool>& interrupt) const;

 private:
  Design design_;
  const LogicNetwork* logic_;           ///< Set for a user's logic that has time to settle.
  std::optional<WordProgram> program_;  ///< Unset where gates must be simulated.
  int result_bits_;
};

}  // namespace voltadd
