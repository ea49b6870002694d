// Each input is read as a trace of one column, with its own type. So a datapath takes every format that an
// adder does.

#include "input/datapath_rows.hpp"

#include <set>

#include "evaluate/datapath_errors.hpp"
#include "evaluate/row_source.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

Column first_column(const Trace& trace, const WordType& type) {
  Column column;
  for (std::size_t word = 0; word < words_of(trace); ++word)
    std::ranges::copy(column_of(planes_of(trace, word).a, type), std::back_inserter(column));
  column.resize(trace.rows());
  return column;
}

Columns read_columns(const TraceFiles& files, const InputSpec& spec, const Datapath& datapath,
                     Warnings& warnings) {
  const auto file_of = [&](int input) {
    return files.by_input.empty() ? files.first : files.by_input.at(datapath.nodes[input].name);
  };
  const auto column_name = [&](int input) {
    const std::string& name = datapath.nodes[input].name;
    return spec.format.input_columns.contains(name) ? spec.format.input_columns.at(name) : name;
  };
  Columns columns;
  for (int input = 0; input < datapath.inputs(); ++input) {
    const Datapath::Node& node = datapath.nodes[input];
    const WordType type = node.type.value();
    const SourceFile file = file_of(input);
    TraceRequest request{one_line(file.path.string()), spec.format, type.width, type.is_signed,
                         TraceRequest::Part::a};
    request.format.column_a = column_name(input);
    if (type == WordType{}) request.format.fraction_bits.reset();
    for (int other = 0; other < datapath.inputs(); ++other) {
      request.place = other == input ? request.inputs : request.place;
      request.inputs += file_of(other).path == file.path ? 1 : 0;
      if (other != input && file_of(other).path == file.path)
        request.other_inputs.push_back(column_name(other));
    }
    columns.push_back(reading(
        file.path, [&] { return first_column(read_trace(file.read_unchanged(), request, warnings), type); }));
  }
  std::set<std::string> said;
  std::erase_if(warnings, [&](const std::string& warning) { return !said.insert(warning).second; });
  const std::size_t rows = std::ranges::min_element(columns, {}, &Column::size)->size();
  for (int input = 0; input < datapath.inputs(); ++input) {
    if (columns[input].size() != rows)
      throw InputError(fmt::format("{}: {} has {}, and another input has {}; expected as many for each",
                                   one_line(file_of(input).path.string()), datapath.nodes[input].name,
                                   counted(columns[input].size(), "value"), rows));
  }
  return columns;
}

Columns drawn_columns(const InputSpec& spec, const Datapath& datapath) {
  Columns columns = uniform_rows(datapath, spec.gaussian ? spec.gaussian->rows : uniform_datapath_rows,
                                 spec.gaussian ? spec.gaussian->seed : 1);
  for (int input = 0; input < datapath.inputs() && spec.gaussian; ++input) {
    Gaussian own = *spec.gaussian;
    own.seed = Random::mix(own.seed) + input;
    const WordType type = datapath.nodes[input].type.value();
    if (type != WordType{})
      columns[input] = first_column(gaussian_trace(own, type.width, type.is_signed), type);
  }
  return columns;
}

std::shared_ptr<const Columns> counted_rows(Columns columns, const Datapath& datapath,
                                            const std::optional<TraceFiles>& files, std::string_view which) {
  const auto is_never_valid = [&](const Datapath::Output& output) {
    return output.when != no_node &&
           std::ranges::max(words_of(datapath, Precision(datapath), columns, {output.when})[0]) == 0;
  };
  const bool none_counts = std::ranges::all_of(datapath.outputs, [&](const Datapath::Output& output) {
    return !output.counts || is_never_valid(output);
  });
  for (const Datapath::Output& output : datapath.outputs) {
    if ((none_counts && output.counts) || (output.min_snr_db && is_never_valid(output)))
      throw InputError(fmt::format("{}: {} is 0 in every row{}, so {}",
                                   files ? one_line(files->first.path.string()) : "inputs",
                                   datapath.nodes[output.when].name, which,
                                   none_counts ? "no output counts" : output.name + " has no SNR"));
  }
  return std::make_shared<const Columns>(std::move(columns));
}

}  // namespace

Workload load_workload(const InputSpec& spec, const Datapath& datapath) {
  Workload workload;
  workload.has_every_row = !spec.trace && !spec.gaussian && can_try_every_row(datapath);
  std::optional<Columns> listed =
      workload.has_every_row ? every_row_shuffled(datapath, uniform_datapath_rows) : std::nullopt;
  Columns rows = spec.trace ? read_columns(*spec.trace, spec, datapath, workload.warnings)
                 : listed   ? std::move(*listed)
                            : drawn_columns(spec, datapath);
  if (spec.validation)
    workload.validation_rows = counted_rows(read_columns(*spec.validation, spec, datapath, workload.warnings),
                                            datapath, spec.validation, "");
  if (spec.holdout) {
    const std::size_t kept = rows[0].size() - held_back_rows(spec, rows[0].size());
    Columns held;
    for (Column& column : rows) {
      held.emplace_back(column.begin() + static_cast<std::ptrdiff_t>(kept), column.end());
      column.resize(kept);
    }
    workload.validation_rows = counted_rows(std::move(held), datapath, spec.trace, " that is held back");
  }
  workload.rows = counted_rows(std::move(rows), datapath, spec.trace, "");
  return workload;
}

void check_input_names(const Field& inputs, const std::vector<const Datapath*>& datapaths) {
  std::vector<std::string> names;
  for (const Datapath* datapath : datapaths) {
    for (const DatapathText::Entry& input : datapath->text.inputs) names.push_back(folded_name(input.name));
  }
  for (const char* key : {"columns", "trace", "validation"}) {
    if (const auto field = inputs.find(key); field && field->is_map() && !names.empty())
      field->allow_keys(names);
  }
}

}  // namespace voltadd
