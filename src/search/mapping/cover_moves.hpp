#pragma once

#include "search/mapping/cover.hpp"

namespace voltadd {

/// The recipes of a cover by the roles of their signals, from which a like network can start.
struct CoverHints {
  struct Hint {
    Recipe recipe;
    std::array<std::uint64_t, max_cell_inputs> inputs = {};  ///< Their roles.
    std::uint64_t other_output = 0;
    int owner = -1;
  };
  std::unordered_map<std::uint64_t, Hint> by_role;
  std::vector<std::uint64_t> outputs;  ///< Sorted.
};

/// Builds a cover, and proposes changes to it. Every change keeps each signal's function. A step that gives
/// false has left the cover as it was, so another may be tried in its place.
class CoverMoves {
 public:
  /// All arguments must outlive it.
  CoverMoves(const QuickCells& cells, ChoiceNetwork& network, Cover& cover, Random& random)
      : cells_(cells), network_(network), cover_(cover), random_(random) {}

  /// Follows `hints` where they fit, and otherwise takes cheap cells on `rail`. Throws std::invalid_argument
  /// if the library cannot make a signal.
  void build(const std::vector<Literal>& outputs, const CoverHints& hints, int rail);
  [[nodiscard]] CoverHints hints() const;

  /// It prefers a signal on a path that ends after `critical_ps`.
  bool propose(float critical_ps = 0);
  /// Whether moves may bring in cells with two outputs, such as full adders.
  void allow_two_outputs(bool allowed) { two_outputs_ = allowed; }

 private:
  /// What a new recipe may use.
  struct Allowance {
    int new_functions = 0;  ///< Beyond those in use.
    int rail = 0;
    bool single_output = false;
  };

  [[nodiscard]] std::uint64_t role_of(Signal signal) const {
    return network_[function_in(signal)].role + signal % 4;
  }
  [[nodiscard]] unsigned versions(int function) const {
    return cover_.versions(function) & (function == function_in(banned_) ? ~(1U << banned_ % 4) : ~0U);
  }
  template <class Items, class Weight>
  auto draw(const Items& items, Weight weight) -> decltype(&items[0]);

  bool follow_hint(Signal signal, const CoverHints& hints, int rail);
  /// For each version of a function that has a gate in the hints.
  void follow_hints(int function, const CoverHints& hints, int rail);
  void build_signal(Signal signal, const CoverHints& hints, int rail);
  /// From a version of its function, through two inverters if the library has no buffer.
  bool build_repeater(Signal signal, int rail);
  bool build_by_definition(Signal signal, Allowance allowance);
  void build_adder_cell(const ChoiceNetwork::AdderCell& adder, const CoverHints& hints, int rail);
  /// Gives the rail that it took.
  int build_launch(const ChoiceNetwork::Register& own, const CoverHints& hints, int rail);
  void build_capture(const ChoiceNetwork::Register& own, const CoverHints& hints, int rail, int own_rail);

  const Cut* draw_cut(const ChoiceNetwork::Window& window, int new_functions);
  /// A cell for the cut that gives `signal`, with the polarity of each leaf. Both are null if there is none.
  std::pair<const Matches*, const Match*> draw_match(Signal signal, const ChoiceNetwork::Window& window,
                                                     const Cut& cut, bool single_output);
  /// Gives a signal a new recipe from one of its windows.
  bool remake(Signal signal, WindowChoice choice, Allowance allowance);
  /// A signal for a literal, which is made if there is none; negative if that fails.
  Signal obtain(Literal literal, Allowance allowance);
  bool make_repeater(Signal signal, Signal source, int rail);
  /// Sets the recipe of each output of one cell. A signal that loses its cell to this gets one of its own.
  bool install(Signal signal, const Recipe& recipe);
  [[nodiscard]] WindowChoice window_of(Signal signal);

  /// The moves. Each may stop halfway, so propose() runs it as one attempt.
  bool move(Signal signal);
  bool resize(Signal signal);
  bool restructure(Signal signal);
  bool invert(Signal signal);
  bool evict(Signal signal);
  bool share_load(Signal signal);
  bool move_to_rail(Signal signal, int rail);

  const QuickCells& cells_;
  ChoiceNetwork& network_;
  Cover& cover_;
  Random& random_;
  Signal banned_ = 0;                     ///< No new recipe may read it.
  const CoverHints* building_ = nullptr;  ///< Set while the cover is built.
  bool rippling_ = false;                 ///< The prefix graph has failed to give a signal.
  bool two_outputs_ = true;
  std::vector<float> weights_;
  std::vector<const Cut*> candidates_;
};

}  // namespace voltadd
