#include "input/operands/trace_file.hpp"

#include "input/gzip.hpp"
#include "input/operands/formats.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

using namespace std::string_view_literals;

struct OtherFormat {
  std::string_view start;
  std::string_view name;
  std::string_view advice;
};
constexpr std::string_view to_wav = "convert it with 'ffmpeg -i FILE out.wav'";
constexpr std::string_view to_npy = "load it in Python, and save the operands with numpy.save";
constexpr std::string_view to_plain = "unpack it first; only one layer of gzip is read";
constexpr auto other_formats = std::to_array<OtherFormat>(
    {{"MATLAB ", "a MATLAB file", "save the operands with writematrix([a b], 'out.csv')"},
     {"PK\3\4", "a zip archive, such as .xlsx or .npz",
      "save the sheet as CSV, or the array with numpy.save"},
     {"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
     {"\x89HDF", "an HDF5 file", to_npy},
     {"PAR1", "a Parquet file", "convert it with pandas.read_parquet(FILE).to_csv('out.csv')"},
     {"\x89PNG", "a PNG image", to_npy},
     {"\xff\xd8\xff", "a JPEG image", to_npy},
     {"fLaC", "FLAC audio", to_wav},
     {"OggS", "Ogg audio", to_wav},
     {"ID3\3", "MP3 audio", to_wav},
     {"ID3\4", "MP3 audio", to_wav},
     {"FORM\0"sv, "AIFF audio", to_wav},
     {"\0\0\0\0\0\0\0\1\x49"sv, "an FST waveform", "convert it with fst2vcd"},
     {"\xfd\x37zXZ", "compressed with xz", to_plain},
     {"BZh9", "compressed with bzip2", to_plain},
     {"\x28\xb5\x2f\xfd", "compressed with zstd", to_plain},
     {"\x1f\x8b", "compressed twice", to_plain}});

bool is_memory_file(std::string_view text, const std::string& file) {
  const std::string name = lower_case(file);
  for (const std::string_view end : {".hex", ".mem", ".memh", ".memb", ".vmem", ".mif"}) {
    if (name.ends_with(end) || name.ends_with(std::string(end) + ".gz"))
      return text.substr(0, 4096).find(',') == std::string_view::npos;
  }
  return text.starts_with("// 0x0") || text.starts_with("// memory data file") || text.starts_with('@');
}

Trace read_any(std::string bytes, const TraceRequest& request, Warnings& warnings) {
  const bool is_npy = bytes.starts_with("\x93NUMPY");
  if (is_npy || (bytes.size() >= 12 && bytes.compare(8, 4, "WAVE") == 0)) {
    if (request.may_be_absent) return Trace(request.width);
    return is_npy ? read_npy(bytes, request) : read_wav(std::move(bytes), request, warnings);
  }
  for (const OtherFormat& other : other_formats) {
    if (bytes.starts_with(other.start)) reject("this is {}, which is not read; {}", other.name, other.advice);
  }
  const std::string text = decode_text(std::move(bytes));
  const std::string_view start = std::string_view(text).substr(0, 4096);
  if (start.find('\0') != std::string_view::npos)
    reject(
        "this is binary data of no known format; for raw samples, use numpy.save('out.npy', "
        "numpy.fromfile(FILE, TYPE))");
  if (const std::size_t first = start.find_first_not_of(" \t\n");
      first != std::string_view::npos && start[first] == '$' && start.find("$end") != std::string_view::npos)
    return read_vcd(text, request, warnings);
  if (const TraceFormat& format = request.format; format.clock || format.valid || format.skip_unknown)
    reject("inputs.{} is for a VCD, and this is none", format.clock   ? "clock"
                                                       : format.valid ? "valid"
                                                                      : "skip_unknown");
  if (request.may_be_absent) return read_operand_table(text, request, warnings);
  if (is_coe(text)) return read_coe(text, request, warnings);
  if (is_mif(text)) return read_mif(text, request, warnings);
  return is_memory_file(text, request.file) && request.format.radix != Radix::decimal
             ? read_memory_file(text, request, warnings)
             : read_operand_table(text, request, warnings);
}

}  // namespace

Trace read_trace(std::string bytes, const TraceRequest& request, Warnings& warnings) {
  try {
    bool held = false;
    TraceRequest counting = request;
    counting.has_full_scale = &held;
    Trace trace = read_any(unpacked(std::move(bytes), request.file, max_trace_bytes), counting, warnings);
    if (held)
      warnings.push_back(fmt::format(
          "{}: +1.0 does not fit {} bits of which {} are a fraction, and is held at the largest word",
          request.file, request.width, request.format.fraction_bits.value_or(0)));
    if (trace.rows() == 0 && !request.may_be_absent) reject("there are no operands in it");
    return trace;
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", request.file, error.what()));
  }
}

Trace paired(const Trace& a, const Trace& b) {
  Trace trace(a.width());
  for (std::size_t row = 0; row < a.rows(); ++row) trace.add({a.row(row).a, b.row(row).a});
  return trace;
}

Trace accumulated(const Trace& samples, int length) {
  Trace trace(samples.width());
  Word sum;
  for (std::size_t row = 0; row < samples.rows(); ++row) {
    if (length > 0 && row % length == 0) sum.reset();
    Word carries = samples.row(row).a;
    trace.add({sum, carries});
    while (carries.any()) {
      const Word both = sum & carries;
      sum ^= carries;
      carries = both << 1U;
    }
  }
  return trace;
}

}  // namespace voltadd
