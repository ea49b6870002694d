// Yosys works on copies under names of ours, and finds the adder by an attribute, so that no name of the
// user's is ever part of a command. It does not optimize: an adder's structure is what is being judged.

#include "input/verilog/yosys.hpp"

#include <system_error>

#include "input/gzip.hpp"
#include "input/verilog/other_formats.hpp"
#include "support/file_set.hpp"
#include "support/process.hpp"
#include "support/temporary_folder.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr double yosys_limit_s = 120;
constexpr std::size_t max_output_bytes = 512 * mebibyte;

/// Yosys's own rule takes the x of an index that is out of range as a don't-care. This one keeps it.
constexpr std::string_view select_rule = R"((* techmap_celltype = "$shiftx" *)
module select_bits (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] bits, in_range;
  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    of_bits (.A(A), .B(B), .Y(bits)), of_ones (.A({A_WIDTH{1'b1}}), .B(B), .Y(in_range));
  genvar k;
  for (k = 0; k < Y_WIDTH; k = k + 1) \$_MUX_ choice (.A(1'bx), .B(bits[k]), .S(in_range[k]), .Y(Y[k]));
endmodule
)";

/// Turning these into gates could take minutes.
constexpr std::string_view wide_products = "t:$mul t:$div t:$mod t:$pow %% r:A_WIDTH>32 %i r:B_WIDTH>32 %i";

/// Little is optimized. No bit is split from its word, and no register is merged, moved or given an enable.
constexpr std::string_view word_script = R"(setattr -unset src * %C
proc -norom
tribuf
flatten -wb
chtype -map $shiftx $shift
opt_expr -mux_undef
opt_merge t:* t:$*dff* %d
pmuxtree
opt_clean
wreduce t:$add t:$sub t:$mul t:$neg t:$lt t:$le t:$gt t:$ge t:$eq t:$ne t:$div t:$mod
opt_clean
write_rtlil modules.il
techmap t:* t:$add t:$sub t:$mul t:$neg t:$div t:$mod t:$pow t:$*dff* t:$*latch* t:$tribuf %u %u %u %u %u %u %u %u %u %d
write_rtlil gates.il
)";

std::string complaint_in(const std::string& log, const std::vector<SourceCopy>& copies) {
  std::string complaint = "it stopped without a message";
  for (const std::string_view line : split(log, '\n')) {
    if (line.find("ERROR: ") != std::string_view::npos)
      complaint = replace_all(std::string(line), "ERROR: ", "");
  }
  if (complaint.find(wide_products) != std::string::npos)
    reject("it multiplies or divides words of over 32 bits, which neither an adder nor a multiplier may do");
  for (const SourceCopy& copy : copies) complaint = replace_all(complaint, copy.name, copy.shown);
  return one_line(complaint.substr(0, 400));
}

std::vector<SourceCopy> library_copies(const NetlistFiles& files) {
  std::vector<SourceFile> libraries = files.liberty;
  if (files.own_cells) libraries.push_back(*files.own_cells);
  std::vector<SourceCopy> copies;
  for (const SourceFile& file : libraries) {
    if (netlist_format(file.path) == NetlistFormat::genlib) continue;
    copies.push_back(
        {fmt::format("voltadd_{}_.lib", copies.size()), file.path.filename().string(), SourceRole::liberty,
         decode_text(unpacked(file.read_unchanged(), one_line(file.path.string()), max_output_bytes))});
  }
  return copies;
}

/// `@` stands for the dialect.
std::string script_for(const std::vector<SourceCopy>& copies, YosysReading reading) {
  std::string script;
  std::string libraries;
  std::string last_resorts;
  for (const SourceCopy& copy : copies) {
    // The adder's file wins a clash of names with those before it.
    const char* clash = copy.role != SourceRole::adder ? "-nooverwrite" : script.empty() ? "" : "-overwrite";
    const std::string line = fmt::format("read_verilog @ -icells {}{} -I beside {}\n", clash,
                                         reading == YosysReading::words ? " -mem2reg" : "", copy.name);
    if (copy.role == SourceRole::adder || copy.role == SourceRole::source) script += line;
    if (copy.role == SourceRole::last_resort) last_resorts += line;
    if (copy.role == SourceRole::liberty)
      libraries += fmt::format(
          "read_liberty -nooverwrite -ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch {}\n",
          copy.name);
  }
  if (reading == YosysReading::ports) return script + "write_rtlil modules.il\n";
  // A stub gives the order of a cell's pins, and then makes way for the cell.
  script += fmt::format(
                "setattr -mod -unset top -unset keep_hierarchy\nsetattr -mod -set top 1 A:{0}\nhierarchy\n"
                "delete =A:blackbox =A:{0} %d\n",
                top_attribute) +
            libraries + last_resorts;
  script += "hierarchy\nsetattr -unset keep_hierarchy\n";
  if (reading == YosysReading::memories) return script + "write_rtlil modules.il\n";
  if (reading == YosysReading::words) return script + std::string(word_script);
  script += "proc -norom\n";
  if (reading == YosysReading::kept_cells) script += "setattr -mod -set keep_hierarchy 1 voltadd_*\n";
  script +=
      fmt::format("flatten -wb\nmemory_collect\nmemory_map\nwreduce -keepdc {0}\nselect -assert-none {0}\n",
                  wide_products);
  if (reading == YosysReading::merged_sums)
    script += "wreduce -keepdc\nopt_clean\nalumacc t:$add t:$sub\nopt_clean\n";
  return script +
         "select -write sums.txt t:$add t:$sub t:$alu t:$macc\ntechmap -map select.v t:$shiftx\ntechmap\n"
         "aigmap t:$_NAND_ t:$_NOR_ t:$_ANDNOT_ t:$_ORNOT_ t:$_NMUX_ t:$_AOI?_ t:$_OAI?_\n"
         "setattr -unset src\nwrite_rtlil modules.il\n";
}

}  // namespace

YosysOutput run_yosys(const NetlistFiles& files, const std::vector<SourceCopy>& sources,
                      YosysReading reading) {
  std::vector<SourceCopy> copies = sources;
  if (reading != YosysReading::ports && reading != YosysReading::unknown_cells)
    std::ranges::move(library_copies(files), std::back_inserter(copies));
  const TemporaryFolder folder;
  for (const SourceCopy& copy : copies) write_file(folder.path() / copy.name, copy.text);
  write_file(folder.path() / "select.v", std::string(select_rule));
  for (const char* name : {"sums.txt", "gates.il"}) write_file(folder.path() / name, "");
  std::filesystem::create_directory_symlink(std::filesystem::absolute(files.adder.path).parent_path(),
                                            folder.path() / "beside");

  // Each dialect refuses some of the other's files: `logic` is a keyword in one and a name in the other.
  std::string complaint;
  const bool system_verilog = lower_case(files.adder.path.extension().string()) == ".sv";
  for (const bool second_try : {false, true}) {
    write_file(folder.path() / "script.ys",
               replace_all(script_for(copies, reading), "@", system_verilog != second_try ? "-sv" : ""));
    try {
      if (run_process({"yosys", "-q", "-s", "script.ys"}, folder.path(), {.time_limit_s = yosys_limit_s}))
        return {read_bytes(folder.path() / "modules.il", max_output_bytes),
                read_bytes(folder.path() / "sums.txt", max_output_bytes),
                read_bytes(folder.path() / "gates.il", max_output_bytes)};
    } catch (const std::system_error& error) {
      throw std::runtime_error(fmt::format(
          "cannot run yosys, which reads Verilog: {}. On Debian: apt install yosys", error.code().message()));
    } catch (const CutShort&) {
      if (interrupt_flag()) throw;
      reject("Yosys did not finish reading it in {} s", yosys_limit_s);
    }
    const std::string own = complaint_in(read_text(folder.path() / "log", max_output_bytes), copies);
    if (!second_try) complaint = own;
  }
  reject("Yosys cannot read it: {}", complaint);
}

}  // namespace voltadd
