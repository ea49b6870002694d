// Value change dumps (IEEE 1364). A row is taken as each time step ends. On a clock edge it has the values
// from before that step, as a register sees them.

#include <deque>

#include "input/operands/formats.hpp"
#include "input/operands/vcd_signals.hpp"
#include "input/operands/word_reader.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::size_t deepest_scope = 256;
/// A flat netlist may have a clock pin of one name in every cell. The outermost are enough to show a doubt.
constexpr std::size_t most_namesakes = 32;

class VcdReader {
 public:
  VcdReader(std::string_view text, const TraceRequest& request, Warnings& warnings)
      : reader_(text), request_(request), warnings_(warnings), trace_(request.width) {}

  Trace read() {
    try {
      if (!watch_signals()) return std::move(trace_);
    } catch (const std::invalid_argument& error) {
      fail(error.what());
    }
    for (std::string_view word; !(word = reader_.next()).empty();) {
      if (word[0] == '#') {
        end_step();
        time_ = word.substr(1, 30);
      } else if (word[0] == '$') {
        command(word);
      } else if (std::string_view("bBrRsS").find(word[0]) != std::string_view::npos) {
        change(reader_.next(), word.substr(word.substr(1).starts_with("0b") ? 3 : 1));
      } else {
        if (std::string_view("01xXzZuUwWlLhH-").find(word[0]) == std::string_view::npos)
          fail(fmt::format("{} is no value change", in_quotes(word)));
        change(word.substr(1), word.substr(0, 1));
      }
    }
    end_step();
    if (trace_.rows() == 0)
      fail(!unknown_.empty() ? unknown_ + ", and no later sample is free of them"
           : not_valid_ > 0  ? fmt::format("{} is never 1 at a sample", in_quotes(valid_->path))
                             : "the signals give no sample");
    report_what_was_left_out();
    return std::move(trace_);
  }

 private:
  struct Watched : VcdSignal {
    std::string name;    ///< As the user gave it.
    std::string bits;    ///< Most significant first.
    std::string before;  ///< As the last step left them.
    std::vector<const Watched*> namesakes = {};
  };

  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(fmt::format("{}:{}: {}", request_.file, reader_.line(), message));
  }
  void warn(const std::string& message) {
    warnings_.push_back(fmt::format("{}: {}", request_.file, message));
  }

  VcdDefinitions read_definitions(const std::vector<std::string>& names) {
    VcdDefinitions definitions(names);
    std::vector<std::string_view> scopes;
    for (std::string_view word; (word = reader_.next()) != "$enddefinitions";) {
      if (word.empty()) fail("the definitions never end; is the file whole?");
      std::vector<std::string_view> parts;
      for (std::string_view part; !(part = reader_.next()).empty() && part != "$end";) {
        if (parts.size() < 8) parts.push_back(part.substr(0, 256));
      }
      if (word == "$scope")
        scopes.push_back(parts.empty() ? "" : parts.back().substr(parts.back()[0] == '\\' ? 1 : 0));
      if (scopes.size() > deepest_scope) fail(fmt::format("scopes are more than {} deep", deepest_scope));
      if (word == "$upscope" && !scopes.empty()) scopes.pop_back();
      if (word == "$var") definitions.define(scopes, parts);
    }
    return definitions;
  }

  /// False if the one that is wanted is absent, and may be.
  bool watch_signals() {
    const TraceFormat& format = request_.format;
    std::vector<std::string> names{request_.name(0)};
    if (request_.columns() == 2) names.push_back(request_.name(1));
    names.insert(names.end(), request_.other_inputs.begin(), request_.other_inputs.end());
    const std::size_t data = names.size();
    if (format.clock) names.push_back(*format.clock);
    if (format.valid) names.push_back(*format.valid);
    const VcdDefinitions definitions = read_definitions(names);
    if (request_.may_be_absent && !definitions.has(names[0])) return false;
    for (std::size_t i = 0; i < data; ++i) data_.push_back(watch(names[i], definitions));
    if (format.clock) clock_ = watch(*format.clock, definitions);
    if (format.valid) valid_ = watch(*format.valid, definitions);
    for (const Watched* own : {clock_, valid_}) {
      if (own != nullptr && own->size != 1)
        fail(fmt::format("the {} {} has more than one bit", own == clock_ ? "clock" : "valid signal",
                         in_quotes(own->path)));
    }
    return true;
  }

  /// Namesakes are watched too, since a name is in doubt only if they differ.
  Watched* watch(const std::string& name, const VcdDefinitions& definitions) {
    Watched* first = nullptr;
    for (const VcdSignal& signal : definitions.meanings(name)) {
      if (first != nullptr && signal.size != first->size && signal.depth == first->depth)
        fail(doubt(*first, signal));
      if (first != nullptr && (signal.size != first->size ||
                               (signal.depth > first->depth && first->namesakes.size() >= most_namesakes)))
        continue;
      Watched& own = signals_.emplace_back(
          Watched{signal, name, std::string(signal.size, 'x'), std::string(signal.size, 'x')});
      for (const VcdPiece& piece : signal.pieces) by_code_.emplace(piece.code, std::pair(&own, piece));
      if (first != nullptr) first->namesakes.push_back(&own);
      if (first == nullptr) first = &own;
    }
    return first;
  }

  static std::string doubt(const Watched& signal, const VcdSignal& other) {
    return fmt::format("{} may be {} or {}; give more of its path", in_quotes(signal.name),
                       in_quotes(signal.path), in_quotes(other.path));
  }

  void check_namesakes(Watched& signal) {
    const auto other =
        std::ranges::find_if(signal.namesakes, [&](const Watched* own) { return own->bits != signal.bits; });
    if (other == signal.namesakes.end()) return;
    if ((*other)->depth == signal.depth) fail(doubt(signal, **other));
    if ((signal.bits + (*other)->bits).find_first_not_of("01") != std::string::npos) return;
    warn(fmt::format("{} was read as the outermost signal of that name, {}; {} has other values",
                     in_quotes(signal.name), in_quotes(signal.path), in_quotes((*other)->path)));
    std::erase_if(signal.namesakes, [&](const Watched* own) { return own->depth > signal.depth; });
  }

  void command(std::string_view word) {
    if (word == "$dumpoff") {
      end_step();
      ++pauses_;
    }
    if (word == "$comment" || word == "$dumpoff") reader_.skip_to("$end", 0);
    // What $dumpon lists are the values of the moment, which are no changes and so no clock edge.
    if (word == "$end" && is_resuming_ && clock_ != nullptr) keep_values();
    is_resuming_ = word == "$dumpon";
  }

  void change(std::string_view code, std::string_view value) {
    const auto [first, end] = by_code_.equal_range(code);
    for (auto entry = first; entry != end; ++entry) {
      const auto& [signal, piece] = entry->second;
      if (value.empty() || value.size() > piece.size)
        fail(fmt::format("{} is no value for the {} of {}", in_quotes(value), counted(piece.size, "bit"),
                         in_quotes(signal->path)));
      const auto size = static_cast<std::ptrdiff_t>(signal->size);
      for (std::ptrdiff_t bit = std::max<std::ptrdiff_t>(0, piece.low);
           bit < std::min(size, piece.low + static_cast<std::ptrdiff_t>(piece.size)); ++bit) {
        const std::ptrdiff_t at = std::ssize(value) - 1 - (bit - piece.low);
        signal->bits[size - 1 - bit] = at >= 0 ? level_of(value[at]) : level_of(value[0]) == 'x' ? 'x' : '0';
      }
    }
  }

  /// VHDL has weak levels too.
  static char level_of(char letter) {
    return letter == '0' || letter == 'l' || letter == 'L'   ? '0'
           : letter == '1' || letter == 'h' || letter == 'H' ? '1'
                                                             : 'x';
  }

  void keep_values() {
    for (Watched& signal : signals_) signal.before = signal.bits;
  }

  void end_step() {
    for (Watched& signal : signals_) check_namesakes(signal);
    const auto changed = [](const Watched* signal) {
      return signal != nullptr && signal->bits != signal->before;
    };
    if (clock_ != nullptr) {
      if (clock_->before + clock_->bits == (request_.format.falling_edge ? "10" : "01"))
        sample(&Watched::before);
    } else if (std::ranges::any_of(data_, changed) || (changed(valid_) && valid_->bits == "1")) {
      sample(&Watched::bits);
    }
    keep_values();
  }

  void sample(std::string Watched::*state) {
    if (valid_ != nullptr && valid_->*state != "1") {
      ++not_valid_;
      return;
    }
    const auto place = [&](const Watched* signal) {
      return fmt::format("at time {}, {} ", one_line(time_), in_quotes(signal->path));
    };
    for (const Watched* signal : data_) {
      if ((signal->*state).find('x') == std::string::npos) continue;
      if (trace_.rows() > 0 && !request_.format.skip_unknown)
        fail(place(signal) +
             fmt::format("has x or z bits: {}; inputs.valid names a signal that marks the rows to take, and "
                         "'skip_unknown: true' leaves such rows out",
                         in_quotes(signal->*state)));
      if (unknown_rows_++ == 0) unknown_ = place(signal) + "has x or z bits";
      return;
    }
    std::array<Word, 2> words;
    for (int i = 0; i < request_.columns(); ++i) {
      try {
        words.at(i) = operand_of_pattern(data_[i]->*state, 1, static_cast<int>(data_[i]->size), request_);
      } catch (const std::invalid_argument& error) {
        fail(place(data_[i]) + error.what());
      }
    }
    trace_.add({words[0], words[1]});
  }

  void report_what_was_left_out() {
    const auto were = [](std::size_t count) {
      return counted(count, "sample") + (count == 1 ? " was" : " were");
    };
    if (unknown_rows_ > 0 && request_.format.skip_unknown)
      warn(fmt::format("{} left out for x or z bits", were(unknown_rows_)));
    if (unknown_rows_ > 0 && !request_.format.skip_unknown)
      warn(fmt::format("{}; the first {} left out", unknown_,
                       unknown_rows_ == 1 ? "sample was" : were(unknown_rows_)));
    if (not_valid_ > 0)
      warn(fmt::format("{} left out, where {} is not 1; {} were read", were(not_valid_),
                       in_quotes(valid_->path), trace_.rows()));
    if (pauses_ > 0)
      warn(fmt::format("$dumpoff stops the dump {}, and the rows on either side are joined",
                       counted(pauses_, "time")));
  }

  WordReader reader_;
  const TraceRequest& request_;
  Warnings& warnings_;
  Trace trace_;
  std::deque<Watched> signals_;
  std::vector<Watched*> data_;  ///< The operands, and then a datapath's other inputs.
  Watched* clock_ = nullptr;
  Watched* valid_ = nullptr;
  std::multimap<std::string_view, std::pair<Watched*, VcdPiece>> by_code_;
  std::string_view time_ = "0";
  bool is_resuming_ = false;
  std::size_t pauses_ = 0;
  std::size_t not_valid_ = 0;
  std::size_t unknown_rows_ = 0;
  std::string unknown_;  ///< Where the first of those was.
};

}  // namespace

Trace read_vcd(std::string_view text, const TraceRequest& request, Warnings& warnings) {
  TraceRequest own = request;
  if (!own.format.clock && !own.own_clock.empty()) own.format.clock = own.own_clock;
  return VcdReader(text, own, warnings).read();
}

}  // namespace voltadd
