#include "input/operands/vcd_signals.hpp"

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr std::ptrdiff_t most_signal_bits = 4096;
constexpr std::size_t names_listed = 1000;

bool path_ends_with(const std::string& path, std::string_view name) {
  return path == name || path.ends_with(fmt::format(".{}", name));
}

}  // namespace

std::optional<VcdDefinitions::Range> VcdDefinitions::range_at_end(std::string_view name) {
  const std::size_t open = name.rfind('[');
  if (open == std::string_view::npos || open == 0 || !name.ends_with(']')) return std::nullopt;
  const std::vector<std::string_view> ends = split(name.substr(open + 1, name.size() - open - 2), ':');
  const std::optional<double> left = parse_number(ends.front());
  const std::optional<double> right = parse_number(ends.back());
  if (!left || !right || std::abs(*left) + std::abs(*right) > 1e9) return std::nullopt;
  return Range{std::lround(*left), std::lround(*right)};
}

void VcdDefinitions::define(const std::vector<std::string_view>& scopes,
                            const std::vector<std::string_view>& words) {
  if (words.size() < 4) reject("expected $var TYPE SIZE CODE NAME");
  const bool is_escaped = words[3].starts_with('\\');
  std::string name =
      fmt::format("{}", fmt::join(words.begin() + 3, words.end(), "")).substr(is_escaped ? 1 : 0);
  const std::ptrdiff_t size = std::lround(std::clamp(parse_number(words[1]).value_or(0), 0.0, 1e9));
  // The last index is a range of bits if it is as long as the value, and otherwise chooses a word of an
  // array.
  std::optional<Range> range = is_escaped && words.size() == 4 ? std::nullopt : range_at_end(name);
  if (range && std::abs(range->left - range->right) + 1 != size) range.reset();
  if (range) name.erase(name.rfind('['));
  while (!is_escaped && range_at_end(name) && name.find(':', name.rfind('[')) != std::string::npos)
    name.erase(name.rfind('['));  // The dimensions of a packed array.
  if (names_.size() < names_listed) names_.insert(name);
  const std::string stem = name.substr(name.rfind('.') + 1, name.find_first_of("[(") - name.rfind('.') - 1);
  if (std::ranges::none_of(wanted_,
                           [&](const std::string& own) { return own.find(stem) != std::string::npos; }))
    return;
  Variable& variable =
      variables_[fmt::format("{}{}{}", fmt::join(scopes, "."), scopes.empty() ? "" : ".", name)];
  variable.depth = scopes.size();
  variable.is_vector =
      variable.is_vector && size > 0 && !words[0].starts_with("real") && words[0] != "string";
  const Range own = range.value_or(Range{size - 1, 0});
  const auto is_repeat = [&](const auto& part) {
    return part.first == words[2] && part.second.right == own.right;
  };
  if (std::ssize(variable.parts) <= most_signal_bits && std::ranges::none_of(variable.parts, is_repeat))
    variable.parts.emplace_back(words[2], own);
}

VcdSignal VcdDefinitions::signal_of(const std::string& path, const Variable& variable,
                                    std::optional<Range> selected) {
  // In a bus declared as [0:7], the highest index is the least significant.
  const bool ascends = std::ranges::any_of(
      variable.parts, [](const auto& part) { return part.second.left < part.second.right; });
  const auto weight = [&](std::ptrdiff_t index) { return ascends ? -index : index; };
  VcdSignal signal{path, variable.depth, 0, {}};
  for (const auto& [code, range] : variable.parts)
    signal.pieces.push_back(
        {code, static_cast<std::size_t>(std::abs(range.left - range.right) + 1), weight(range.right)});
  std::ranges::sort(signal.pieces, {}, &VcdPiece::low);
  std::ptrdiff_t low = signal.pieces[0].low;
  std::ptrdiff_t end = low;
  for (const VcdPiece& piece : signal.pieces) {
    if (piece.low < end) reject("two signals are named {}", in_quotes(path));
    if (piece.low > end && !selected) reject("bit {} of {} is not in the dump", weight(end), in_quotes(path));
    end = piece.low + static_cast<std::ptrdiff_t>(piece.size);
  }
  if (!variable.is_vector || end - low > most_signal_bits)
    reject("{} is no vector of up to {} bits", in_quotes(path), most_signal_bits);
  if (selected) {
    if (weight(selected->right) < low || weight(selected->left) >= end ||
        weight(selected->left) < weight(selected->right))
      reject("{} has the bits [{}:{}]; expected a part of those, in that order", in_quotes(path),
             weight(end - 1), weight(low));
    low = weight(selected->right);
    end = weight(selected->left) + 1;
  }
  for (VcdPiece& piece : signal.pieces) piece.low -= low;
  signal.size = static_cast<std::size_t>(end - low);
  return signal;
}

bool VcdDefinitions::has(const std::string& name) const {
  return std::ranges::any_of(variables_,
                             [&](const auto& entry) { return path_ends_with(entry.first, name); });
}

std::vector<VcdSignal> VcdDefinitions::meanings(const std::string& given) const {
  const std::string name = replace_all(replace_all(given, "\\", ""), " ", "");
  const std::optional<Range> selected = range_at_end(name);
  const std::string bus = selected ? name.substr(0, name.rfind('[')) : "";
  std::multimap<std::size_t, const std::pair<const std::string, Variable>*> found;
  std::vector<std::string> array_words;
  std::size_t array_depth = SIZE_MAX;
  for (const auto& entry : variables_) {
    const std::string& path = entry.first;
    if (path_ends_with(path, name) || (selected && path_ends_with(path, bus)))
      found.emplace(entry.second.depth, &entry);
    const std::size_t open = path.find_first_of("[(", path.rfind('.') + 1);
    if (open == std::string::npos || !path_ends_with(path.substr(0, open), name) ||
        entry.second.depth > array_depth)
      continue;
    if (entry.second.depth < array_depth) array_words.clear();
    array_depth = entry.second.depth;
    if (array_words.size() < 4) array_words.push_back(in_quotes(path));
  }
  if (!array_words.empty() && (found.empty() || found.begin()->first > array_depth))
    reject("{} is an array; choose a word of it with inputs.columns, such as {}", in_quotes(given),
           fmt::join(array_words, " or "));
  if (found.empty())
    reject("there is no signal {}; name yours with inputs.columns and inputs.clock: {}", in_quotes(given),
           suggestion(given, {names_.begin(), names_.end()}));
  std::vector<VcdSignal> signals;
  for (const auto& [depth, entry] : found) {
    const bool is_part = !path_ends_with(entry->first, name);
    try {
      signals.push_back(signal_of(entry->first, entry->second, is_part ? selected : std::nullopt));
      if (is_part) signals.back().path += " " + name.substr(bus.size());
    } catch (const std::invalid_argument&) {
      if (depth == found.begin()->first) throw;  // An inner namesake that cannot be read is no rival.
    }
  }
  return signals;
}

}  // namespace voltadd
