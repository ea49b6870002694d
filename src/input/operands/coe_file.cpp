// Xilinx coefficient files: statements `key = value;`, of which one gives the radix and one the words.
// Whatever follows a semicolon on its line is a comment.

#include <algorithm>

#include "input/operands/formats.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

bool is_coe_data(std::string_view key) { return key == "memory_initialization_vector" || key == "coefdata"; }

}  // namespace

bool is_coe(std::string_view text) {
  const std::string start = lower_case(text.substr(0, 65536));
  return std::ranges::any_of(split(start, '\n'), [](std::string_view line) {
    return line.find('=') != std::string_view::npos && is_coe_data(trimmed(line.substr(0, line.find('='))));
  });
}

CoeFile parse_coe(std::string_view text) {
  std::string key;
  std::string radix;
  CoeFile file;
  for (const std::string_view whole : split(text, '\n')) {
    std::string_view line = whole.substr(0, whole.find(';'));
    const bool ends_statement =
        line.size() < whole.size() && (!trimmed(line).empty() || trimmed(whole) == ";");
    if (const std::size_t equals = line.find('='); equals != std::string_view::npos) {
      key = lower_case(trimmed(line.substr(0, equals)));
      line.remove_prefix(equals + 1);
    }
    if (key.ends_with("radix")) radix += trimmed(line);
    if (key == "coefficient_width") file.width += trimmed(line);
    if (is_coe_data(key)) file.words += replace_all(std::string(line), ",", " ");
    file.words += '\n';
    if (ends_statement) key.clear();
  }
  if (radix != "2" && radix != "10" && radix != "16")
    reject("{}; expected 'memory_initialization_radix = 16;', or 10 or 2",
           radix.empty() ? "it gives no radix" : "its radix is " + in_quotes(radix));
  file.radix = radix == "2" ? Radix::bin : radix == "10" ? Radix::decimal : Radix::hex;
  return file;
}

Trace read_coe(std::string_view text, const TraceRequest& request, Warnings& warnings) {
  const CoeFile file = parse_coe(text);
  TraceRequest own = request;
  own.format.radix = file.radix;
  return read_memory_file(file.words, own, warnings, true);
}

}  // namespace voltadd
