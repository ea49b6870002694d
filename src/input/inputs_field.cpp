#include "input/inputs_field.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

SourceFile read_source(const Field& field) {
  if (std::error_code error; !std::filesystem::is_regular_file(field.path(), error)) {
    field.fail(fmt::format("there is no file {}", in_quotes(field.path().string())));
  }
  return {field.path(), fingerprint_of(read_bytes(field.path(), max_trace_bytes))};
}

std::vector<double> read_chances(const std::optional<Field>& field) {
  std::vector<double> chances;
  for (const Field& item : field ? field->items() : std::vector<Field>{}) chances.push_back(item.share());
  return chances;
}

Gaussian read_gaussian(const Field& field) {
  field.allow_keys({"mean", "deviation", "rows", "seed"});
  Gaussian gaussian;
  if (const auto mean = field.find("mean")) gaussian.mean = mean->signed_number();
  gaussian.deviation = field.at("deviation").quantity(Unit::none);
  if (const auto rows = field.find("rows")) gaussian.rows = rows->integer(2 * Trace::block_rows, 10000000);
  if (const auto seed = field.find("seed")) gaussian.seed = seed->integer(0, INT_MAX);
  return gaussian;
}

/// The entries of a map that are for this datapath. The others may be for another in the same experiment.
std::map<std::string, Field> by_input(const Field& field, const Datapath& datapath) {
  std::map<std::string, Field> found;
  for (const DatapathText::Entry& input : datapath.text.inputs) {
    if (const auto own = field.find(folded_name(input.name))) found.emplace(input.name, *own);
  }
  return found;
}

TraceFiles read_sources(const Field& field, const TraceFormat& format, const Datapath* datapath) {
  if (!field.is_map()) return {read_source(field)};
  if (datapath != nullptr) {
    TraceFiles files;
    for (int input = 0; input < datapath->inputs(); ++input) {
      const std::string& name = datapath->nodes[input].name;
      if (!may_lack_column(*datapath, input) || field.find(folded_name(name)))
        files.first = files.by_input[name] = read_source(field.at(folded_name(name)));
    }
    return files;
  }
  field.allow_keys({"a", "b"});
  if (format.accumulate) field.fail("'accumulate' takes one file of samples");
  return {read_source(field.at("a")), read_source(field.at("b"))};
}

TraceFormat read_trace_format(const Field& field, const Datapath* datapath) {
  TraceFormat format;
  constexpr std::array<std::string_view, 5> radixes{"decimal", "hex", "bin", "hexadecimal", "binary"};
  if (const auto radix = field.find("radix"))
    format.radix =
        std::array{Radix::decimal, Radix::hex, Radix::bin, Radix::hex, Radix::bin}.at(radix->choice(radixes));
  if (const auto columns = field.find("columns"); columns && datapath != nullptr) {
    for (const auto& [name, column] : by_input(*columns, *datapath))
      format.input_columns[name] = column.text();
  } else if (columns) {
    columns->allow_keys({"a", "b"});
    if (const auto a = columns->find("a")) format.column_a = a->text();
    if (const auto b = columns->find("b")) format.column_b = b->text();
  }
  if (const auto bits = field.find("fraction_bits")) format.fraction_bits = bits->integer(0, max_width);
  if (const auto clock = field.find("clock")) format.clock = clock->text();
  if (const auto edge = field.find("edge")) {
    constexpr std::array<std::string_view, 2> edges{"rising", "falling"};
    format.falling_edge = edge->choice(edges) == 1;
    if (!format.clock) edge->fail("this needs 'clock'");
  }
  if (const auto valid = field.find("valid")) format.valid = valid->text();
  format.skip_unknown = field.flag("skip_unknown");
  for (const char* key : {"trace", "validation"}) {
    if (format.skip_unknown && field.find(key) && field.at(key).is_map())
      field.at("skip_unknown").fail("this needs all signals in one file, so that their rows stay together");
  }
  if (const auto accumulate = field.find("accumulate")) {
    if (parse_number(accumulate->text())) {
      format.accumulate = accumulate->integer(2, INT_MAX);
    } else if (accumulate->boolean()) {
      format.accumulate = 0;
    }
  }
  if ((format.fraction_bits || format.clock || format.valid || format.skip_unknown || format.accumulate) &&
      !field.find("trace") && !field.find("validation"))
    field.fail("'fraction_bits', 'clock', 'valid', 'skip_unknown' and 'accumulate' need a 'trace'");
  return format;
}

std::shared_ptr<const Trace> load_trace(const TraceFiles& files, const InputSpec& spec, int width,
                                        Warnings& warnings) {
  const auto name = [](const SourceFile& file) { return one_line(file.path.string()); };
  if (!files.second)
    return reading(files.first.path, [&] {
      return std::make_shared<const Trace>(
          read_trace_file(files.first.read_unchanged(), name(files.first), spec, width, warnings));
    });
  // One file for both has its own columns for them.
  if (files.first.path == files.second->path) {
    try {
      return load_trace({files.first}, spec, width, warnings);
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
      // It has one column, or a fault that reading it by columns shows too.
    }
  }
  const auto column = [&](const SourceFile& file, TraceRequest::Part part) {
    return reading(file.path, [&] {
      return read_trace(file.read_unchanged(), {name(file), spec.format, width, spec.is_signed, part},
                        warnings);
    });
  };
  const Trace a = column(files.first, TraceRequest::Part::a);
  const Trace b = column(*files.second, TraceRequest::Part::b);
  if (a.rows() != b.rows())
    throw InputError(fmt::format("{} has {}, but {} has {}; expected as many in each", name(files.first),
                                 counted(a.rows(), "value"), name(*files.second), b.rows()));
  return std::make_shared<const Trace>(paired(a, b));
}

}  // namespace

std::vector<SourceFile> InputSpec::files() const {
  std::vector<SourceFile> all = more_traces;
  for (const std::optional<TraceFiles>& own : {trace, validation}) {
    if (!own) continue;
    if (own->by_input.empty()) all.push_back(own->first);
    if (own->second) all.push_back(*own->second);
    for (const auto& entry : own->by_input) all.push_back(entry.second);
  }
  return all;
}

Trace read_trace_file(std::string bytes, const std::string& file, const InputSpec& spec, int width,
                      Warnings& warnings) {
  const std::optional<int>& length = spec.format.accumulate;
  Trace trace = read_trace(
      std::move(bytes),
      {file, spec.format, width, spec.is_signed, length ? TraceRequest::Part::b : TraceRequest::Part::both},
      warnings);
  return length ? accumulated(trace, *length) : std::move(trace);
}

InputSpec read_inputs(const Field& field, const Datapath* datapath) {
  field.allow_keys({"a", "b", "trace", "gaussian", "signed", "radix", "columns", "validation", "holdout",
                    "fraction_bits", "clock", "edge", "valid", "skip_unknown", "accumulate"});
  InputSpec spec;
  // Beside a multiplier in Verilog, which may need it, `signed` may repeat what the types say.
  const auto says_sign = [&](int input) {
    return datapath->nodes[input].type.value().is_signed == field.flag("signed");
  };
  for (const std::string_view key : {"a", "b", "signed", "accumulate"}) {
    if (const auto own = datapath != nullptr ? field.find(key) : std::nullopt;
        own && !(key == "signed" && datapath->is_multiplier() && says_sign(0) && says_sign(1)))
      own->fail(
          "this is for a single adder; a datapath's inputs have types, and come from a 'trace' or a "
          "'gaussian'");
  }
  spec.format = read_trace_format(field, datapath);
  spec.a = read_chances(field.find("a"));
  spec.b = read_chances(field.find("b"));
  spec.is_signed = datapath == nullptr && field.flag("signed");
  if (const auto trace = field.find("trace"); trace && trace->is_list()) {
    if (datapath == nullptr)
      trace->fail("only a datapath takes several traces; for an adder, give each a case");
    for (const Field& item : trace->items())
      spec.trace ? spec.more_traces.push_back(read_source(item)) : void(spec.trace = {read_source(item)});
  } else if (trace) {
    spec.trace = read_sources(*trace, spec.format, datapath);
  }
  if (const auto gaussian = field.find("gaussian")) spec.gaussian = read_gaussian(*gaussian);
  if ((spec.trace && spec.gaussian) ||
      ((spec.trace || spec.gaussian) && !(spec.a.empty() && spec.b.empty()))) {
    field.fail("expected only one of bit chances ('a' and 'b'), 'trace' and 'gaussian'");
  }
  if (const auto validation = field.find("validation"))
    spec.validation = read_sources(*validation, spec.format, datapath);
  if (const auto holdout = field.find("holdout")) {
    spec.holdout = holdout->share();
    if (spec.validation || !(spec.trace || spec.gaussian))
      holdout->fail("this needs 'trace' or 'gaussian', and no 'validation'");
    if (!spec.more_traces.empty()) holdout->fail("this takes one trace; with several, give a 'validation'");
    if (*spec.holdout == 0 || *spec.holdout == 1) holdout->fail("expected a share above 0% and below 100%");
  }
  return spec;
}

void check_inputs(const Field& field, int width) {
  for (const char* key : {"a", "b"}) {
    const std::optional<Field> chances = field.find(key);
    if (chances && chances->is_list() && std::ssize(chances->items()) != width) {
      chances->fail(fmt::format("got {} chances; expected {}, one for each bit, or a single number for all",
                                chances->items().size(), width));
    }
  }
}

std::size_t held_back_rows(const InputSpec& spec, std::size_t rows) {
  if (rows < 2)
    throw InputError(fmt::format("{}: inputs.holdout needs two rows or more",
                                 one_line(spec.trace.value().first.path.string())));
  return std::clamp<std::size_t>(std::llround(spec.holdout.value() * static_cast<double>(rows)), 1, rows - 1);
}

Workload load_workload(const InputSpec& spec, int width) {
  const auto for_each_bit = [&](const std::vector<double>& chances) {
    return chances.size() == 1 ? std::vector(width, chances[0]) : chances;
  };
  Workload workload{{for_each_bit(spec.a), for_each_bit(spec.b), nullptr, spec.is_signed}, std::nullopt};
  std::shared_ptr<const Trace>& trace = workload.inputs.trace;
  if (spec.trace) trace = load_trace(*spec.trace, spec, width, workload.warnings);
  if (spec.gaussian)
    trace = std::make_shared<const Trace>(gaussian_trace(*spec.gaussian, width, spec.is_signed));
  if (spec.validation)
    workload.validation = Inputs{.trace = load_trace(*spec.validation, spec, width, workload.warnings),
                                 .is_signed = spec.is_signed};
  if (spec.holdout) {
    const std::size_t rows = trace->rows();
    const std::size_t held = held_back_rows(spec, rows);
    workload.validation = Inputs{.trace = std::make_shared<const Trace>(trace->slice(rows - held, rows)),
                                 .is_signed = spec.is_signed};
    trace = std::make_shared<const Trace>(trace->slice(0, rows - held));
  }
  return workload;
}

}  // namespace voltadd
