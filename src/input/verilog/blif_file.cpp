// The Berkeley Logic Interchange Format (University of California, Berkeley, 1992), as ABC, SIS and Yosys
// write it.

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "input/verilog/other_formats.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

using BlifWords = std::vector<std::string_view>;

class BlifReader {
 public:
  /// A whole line, with those that continue it.
  void read(const BlifWords& words) {
    const std::string_view command = words[0];
    if (skips_ && command != ".end") return;
    if (!command.starts_with('.')) return read_cube(words);
    finish_cover();
    const BlifWords rest(words.begin() + 1, words.end());
    if (command == ".model" || command == ".end") {
      finish_model();
      if (!rest.empty()) name_ = rest[0];
    } else if (command == ".inputs" || command == ".outputs") {
      for (const std::string_view name : rest)
        (command == ".inputs" ? inputs_ : outputs_).push_back(net(name));
    } else if (command == ".names" && !rest.empty()) {
      for (const std::string_view name : rest) cover_nets_.push_back(net(name));
    } else if ((command == ".subckt" || command == ".gate") && !rest.empty()) {
      read_instance(rest);
    } else if ((command == ".conn" || command == ".barbuf") && rest.size() == 2) {
      body_ += fmt::format("assign {1}= {0};\n", net(rest[0]), net(rest[1]));
    } else {
      read_other(command);
    }
  }

  std::string finish() {
    finish_cover();
    finish_model();
    return verilog_;
  }

 private:
  std::string net(std::string_view name) { return *nets_.insert(escaped_name(name)).first; }

  void read_other(std::string_view command) {
    static const std::set<std::string_view> without_logic{
        ".area",          ".delay",           ".wire_load_slope", ".wire",
        ".input_arrival", ".output_required", ".input_drive",     ".max_input_load",
        ".output_load",   ".and_gate_delay",  ".cname",           ".attr",
        ".attrib",        ".param",           ".blackbox",        ".clock",
        ".cycle",         ".clock_event"};
    if (command == ".latch" || command == ".mlatch") reject("it has a latch; expected a combinational adder");
    skips_ = command == ".exdc";  // Don't-cares do not change what the logic does.
    if (!skips_ && !without_logic.contains(command) && !command.starts_with(".default_"))
      reject(
          "cannot read this {}; expected .model, .inputs, .outputs, .names, .gate, .subckt or .end, each "
          "with its names",
          in_quotes(command));
  }

  void read_cube(const BlifWords& words) {
    if (cover_nets_.empty()) reject("got {}; expected a command such as .names", in_quotes(words[0]));
    const std::size_t inputs = cover_nets_.size() - 1;
    const std::string_view cube = inputs > 0 ? words[0] : "";
    if (words.size() != (inputs > 0 ? 2 : 1) || cube.size() != inputs ||
        cube.find_first_not_of("01-") != std::string_view::npos ||
        (words.back() != "0" && words.back() != "1"))
      reject("expected {} of 0, 1 or -, and then 0 or 1", counted(inputs, "character"));
    if (!cubes_.empty() && (words.back() == "0") != lists_zeros_)
      reject("this table has rows for both 0 and 1; expected one kind");
    lists_zeros_ = words.back() == "0";
    std::vector<std::string> factors;
    for (std::size_t i = 0; i < inputs; ++i) {
      if (cube[i] != '-') factors.push_back((cube[i] == '0' ? "~" : "") + cover_nets_[i]);
    }
    cubes_.push_back(factors.empty() ? "1'b1" : fmt::format("{}", fmt::join(factors, "& ")));
  }

  void finish_cover() {
    if (cover_nets_.empty()) return;
    const bool inverts = lists_zeros_ && !cubes_.empty();
    // Yosys writes an x as this empty table.
    if (cubes_.empty()) cubes_.emplace_back(cover_nets_.back() == "\\$undef " ? "1'bx" : "1'b0");
    body_ +=
        fmt::format("assign {}= {}({});\n", cover_nets_.back(), inverts ? "~" : "", fmt::join(cubes_, " | "));
    cover_nets_.clear();
    cubes_.clear();
  }

  void read_instance(const BlifWords& words) {
    std::vector<std::string> pins;
    for (std::size_t i = 1; i < words.size(); ++i) {
      const std::size_t sign = words[i].find('=');
      if (sign == 0 || sign >= words[i].size() - 1) reject("got {}; expected PIN=NET", in_quotes(words[i]));
      pins.push_back(
          fmt::format(".{}({})", escaped_name(words[i].substr(0, sign)), net(words[i].substr(sign + 1))));
    }
    // No net's name has a #.
    body_ += fmt::format("{}\\u#{} ({});\n", escaped_name(words[0]), instances_++, fmt::join(pins, ", "));
  }

  void finish_model() {
    for (std::size_t k = 0; k < outputs_.size(); ++k) {
      // An output may be an input, or stand twice. A port of Verilog cannot.
      if (std::ranges::count(inputs_, outputs_[k]) + std::ranges::count(outputs_, outputs_[k]) == 1) continue;
      const std::string own = fmt::format("\\output#{} ", k);
      body_ += fmt::format("assign {}= {};\n", own, std::exchange(outputs_[k], own));
    }
    for (const auto* ports : {&inputs_, &outputs_}) {
      for (const std::string& port : *ports) nets_.erase(port);
    }
    const std::string wires = nets_.empty() ? "" : fmt::format("wire {};\n", fmt::join(nets_, ", "));
    if (!inputs_.empty() || !outputs_.empty())
      verilog_ += bit_module(escaped_name(name_), inputs_, outputs_, wires + body_);
    std::string verilog = std::move(verilog_);
    *this = {};
    verilog_ = std::move(verilog);
  }

  std::string verilog_;
  std::string name_ = "adder";
  std::vector<std::string> inputs_;
  std::vector<std::string> outputs_;
  std::set<std::string> nets_;
  std::string body_;
  int instances_ = 0;
  bool skips_ = false;
  std::vector<std::string> cover_nets_;  ///< Of the table being read: its inputs, then its output.
  std::vector<std::string> cubes_;
  bool lists_zeros_ = false;
};

/// A backslash joins two lines, even within a word. ABC takes it for a blank, and files rely on that too. So
/// two names become one only if the file has that name somewhere whole.
class BlifLines {
 public:
  explicit BlifLines(std::string_view text) : text_(text) {}

  /// Gives the words of a whole line, and none while it goes on.
  BlifWords add(std::string_view line) {
    line = line.substr(0, line.find('#'));
    line = line.substr(0, line.find_last_not_of(' ') + 1);
    const bool continues = line.ends_with('\\');
    line.remove_suffix(continues ? 1 : 0);
    BlifWords more = split(line, ' ');
    if (std::exchange(ends_in_word_, continues && !more.back().empty()) && !more[0].empty() &&
        joins(more[0])) {
      words_.back() = joined_.emplace_back(std::string(words_.back()).append(more[0]));
      more[0] = {};
    }
    std::ranges::copy_if(more, std::back_inserter(words_),
                         [](std::string_view word) { return !word.empty(); });
    was_split_ = was_split_ || continues;
    if (continues || words_.empty()) return {};
    if (std::exchange(was_split_, false) && !words_[0].starts_with('.')) rejoin_cube();
    return std::exchange(words_, {});
  }

 private:
  bool joins(std::string_view rest) {
    for (const std::string_view line : known_.empty() ? split(text_, '\n') : BlifWords()) {
      for (const std::string_view word : split(line, ' ')) known_.insert(word);
    }
    return known_.contains(std::string(words_.back()).append(rest));
  }

  /// Its last character is the output, wherever the line was split.
  void rejoin_cube() {
    const std::string_view all = joined_.emplace_back(fmt::to_string(fmt::join(words_, "")));
    words_ = {all.substr(0, all.size() - 1), all.substr(all.size() - 1)};
    std::erase(words_, std::string_view{});
  }

  std::string_view text_;
  BlifWords words_;
  std::deque<std::string> joined_;
  std::set<std::string_view, std::less<>> known_;
  bool ends_in_word_ = false;
  bool was_split_ = false;
};

}  // namespace

std::string blif_as_verilog(std::string_view text, const std::string& file) {
  const std::string spaced = replace_all(std::string(text), "\t", " ") + "\n";
  BlifReader reader;
  BlifLines lines(spaced);
  std::size_t number = 0;
  for (const std::string_view line : split(spaced, '\n')) {
    ++number;
    const BlifWords words = lines.add(line);
    if (words.empty()) continue;
    try {
      reader.read(words);
    } catch (const std::invalid_argument& error) {
      throw InputError(fmt::format("{}:{}: {}", file, number, error.what()));
    }
  }
  return reader.finish();
}

}  // namespace voltadd
