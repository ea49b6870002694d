#include "input/verilog/other_formats.hpp"

#include <algorithm>
#include <map>

#include "input/verilog/tokens.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

/// `gate` is such as "GATE nand2 2 O=!(a*b)".
std::string genlib_gate(std::string_view gate, const std::string& file) {
  const std::vector<VerilogToken> tokens = verilog_tokens(gate);
  const std::size_t sign = find_outside_brackets(tokens, 0, "=");
  const auto fail = [&] {
    return InputError(fmt::format("{}: cannot read {}; expected a gate such as 'GATE nand2 2 O=!(a*b);'",
                                  file, in_quotes(gate)));
  };
  if (sign < 4 || sign + 1 >= tokens.size()) throw fail();
  static const std::map<std::string_view, std::string_view> symbols{
      {"!", "~"}, {"*", "&"}, {"&", "&"}, {"+", "|"},         {"|", "|"},
      {"^", "^"}, {"(", "("}, {")", ")"}, {"CONST0", "1'b0"}, {"CONST1", "1'b1"}};
  std::vector<std::string> inputs;
  std::string function;
  for (const VerilogToken& token : Tokens(tokens).subspan(sign + 1)) {
    const auto symbol = symbols.find(token.text);
    if (symbol == symbols.end() && !token.is_name()) throw fail();
    const std::string word = symbol == symbols.end() ? escaped_name(token.text) : std::string(symbol->second);
    if (symbol == symbols.end() && std::ranges::count(inputs, word) == 0) inputs.push_back(word);
    function += word + " ";
  }
  const std::string_view rest = trimmed(gate.substr(tokens[0].text.size()));
  const std::string name = replace_all(std::string(rest.substr(0, rest.find_first_of(" \t"))), "\"", "");
  const std::string output = escaped_name(tokens[sign - 1].text);
  return bit_module(escaped_name(name), inputs, {output}, fmt::format("assign {} = {};\n", output, function));
}

std::string genlib_as_verilog(std::string_view text, const std::string& file) {
  std::string plain;
  for (const std::string_view line : split(text, '\n'))
    plain.append(line.substr(0, line.find('#'))).append(" ");
  std::string verilog;
  for (const std::string_view part : split(plain, ';')) {
    if (const std::size_t start = part.find("GATE"); start != std::string_view::npos)
      verilog += genlib_gate(part.substr(start), file);
  }
  return verilog;
}

}  // namespace

NetlistFormat netlist_format(const std::filesystem::path& path) {
  using enum NetlistFormat;
  static const std::map<std::string, NetlistFormat> formats{
      {".v", verilog},  {".sv", verilog},     {".vg", verilog},   {".verilog", verilog}, {".blif", blif},
      {".eblif", blif}, {".aig", aiger},      {".aag", aiger},    {".genlib", genlib},   {".vhd", vhdl},
      {".vhdl", vhdl},  {".bench", abc_only}, {".eqn", abc_only}, {".pla", abc_only}};
  const auto found =
      formats.find(lower_case((path.extension() == ".gz" ? path.stem() : path).extension().string()));
  return found == formats.end() ? unknown : found->second;
}

std::string with_converter_advice(const std::string& complaint, const SourceFile& file) {
  const std::string text = file.read_unchanged();
  if (text.find_first_not_of(" \t\r\n") == std::string::npos)
    return "the file is empty, and has no module. If a converter wrote it, see that one's messages; GHDL may "
           "need -fsynopsys";
  // GHDL notes each line's place in its source, as in /* adder.vhd:7:3  */.
  if (text.find(".vhd:") == std::string::npos && text.find(".vhdl:") == std::string::npos) return complaint;
  if (complaint.find("latch") != std::string::npos)
    return complaint.substr(0, complaint.find(';')) +
           ". GHDL wrote this file, and GHDL 2.0 leaves out the 'others' of a case or a select, which makes "
           "a "
           "latch that the VHDL does not have. Use a later GHDL, or write when/else";
  if (complaint.find("syntax error") != std::string::npos)
    return complaint +
           ". GHDL wrote this file, and GHDL 2.0 does not escape a name that is a keyword of Verilog, such "
           "as "
           "'output'. Give that port, signal or entity another name, or use a later GHDL";
  return complaint;
}

std::string as_verilog(std::string bytes, const std::filesystem::path& path) {
  const std::string file = one_line(path.string());
  const NetlistFormat format = netlist_format(path);
  if (format == NetlistFormat::aiger) return aiger_as_verilog(bytes, file);
  if (format == NetlistFormat::vhdl)
    throw InputError(file +
                     ": this is VHDL, which voltadd does not read; convert it with GHDL: "
                     "ghdl synth -fsynopsys --out=verilog FILE -e ENTITY > adder.v");
  if (format == NetlistFormat::abc_only)
    throw InputError(
        fmt::format("{}: voltadd does not read {} files; convert it with ABC: yosys-abc -c 'read FILE; "
                    "write_blif adder.blif'",
                    file, one_line(path.extension().string())));
  std::string text = decode_text(std::move(bytes));
  if (format == NetlistFormat::blif) return blif_as_verilog(text, file);
  return format == NetlistFormat::genlib ? genlib_as_verilog(text, file) : text;
}

SourceFile mcnc_gates() {
  std::string text;
  for (const auto& [names, function] :
       std::vector<std::pair<std::string_view, std::string_view>>{{"zero", "CONST0"},
                                                                  {"one", "CONST1"},
                                                                  {"buf buffer", "a"},
                                                                  {"inv inv1 inv2 inv3 inv4", "!a"},
                                                                  {"and2", "a*b"},
                                                                  {"or2", "a+b"},
                                                                  {"nand2", "!(a*b)"},
                                                                  {"nand3", "!(a*b*c)"},
                                                                  {"nand4", "!(a*b*c*d)"},
                                                                  {"nor2", "!(a+b)"},
                                                                  {"nor3", "!(a+b+c)"},
                                                                  {"nor4", "!(a+b+c+d)"},
                                                                  {"xor xor2 xor2a xor2b", "a^b"},
                                                                  {"xnor xnor2 xnor2a xnor2b", "!(a^b)"},
                                                                  {"aoi21", "!(a*b+c)"},
                                                                  {"aoi22", "!(a*b+c*d)"},
                                                                  {"oai21", "!((a+b)*c)"},
                                                                  {"oai22", "!((a+b)*(c+d))"}}) {
    for (const std::string_view name : split(names, ' '))
      text += fmt::format("GATE {} 1 O={};\n", name, function);
  }
  return {"mcnc.genlib", {}, std::make_shared<const std::string>(text)};
}

std::string escaped_name(std::string_view name) {
  std::string escaped(name);
  // Yosys would take a backtick for a macro, a quote for a string and two slashes for a comment.
  std::ranges::replace_if(
      escaped, [](unsigned char c) { return c <= ' ' || c >= 0x7f; }, '_');
  for (const std::string_view special : {"%", "`", "\"", "//", "/*"})
    escaped =
        replace_all(escaped, special,
                    fmt::format("{}%{:02x}", special.substr(0, special.size() - 1), int{special.back()}));
  return "\\" + escaped + " ";
}

std::string bit_module(const std::string& name, const std::vector<std::string>& inputs,
                       const std::vector<std::string>& outputs, const std::string& body) {
  std::vector<std::string> ports;
  ports.reserve(inputs.size() + outputs.size());
  for (const std::string& input : inputs) ports.push_back("input " + input);
  for (const std::string& output : outputs) ports.push_back("output " + output);
  return fmt::format("module {}({});\n{}endmodule\n", name, fmt::join(ports, ", "), body);
}

}  // namespace voltadd
