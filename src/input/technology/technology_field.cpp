#include "input/technology/technology_field.hpp"

#include <algorithm>

#include "input/liberty/cell_reader.hpp"
#include "input/liberty/cell_writer.hpp"
#include "input/liberty/from_liberty.hpp"
#include "input/liberty/impossible_tables.hpp"
#include "input/liberty/liberty_files.hpp"
#include "input/netlist_field.hpp"
#include "input/technology/flow_text.hpp"
#include "input/technology/spef_file.hpp"

namespace voltadd {
namespace {

LibertyOptions liberty_options(const Field& field) {
  const auto quantity = [&](std::string_view key, Unit unit) {
    return field.find(key) ? std::optional(field.at(key).quantity(unit)) : std::nullopt;
  };
  LibertyOptions options{
      {}, quantity("slew", Unit::ps), quantity("wire", Unit::ff), quantity("output_load", Unit::ff)};
  if (const auto cells = field.find("cell")) {
    for (const Field& cell : cells->entries())
      options.cells[cell.check([&] { return parse_gate(cell.key()); })] = cell.text();
  }
  for (const auto& [key, patterns] : {std::pair("dont_use", &options.dont_use), {"trust", &options.trust}}) {
    for (const Field& pattern : field.find(key) ? field.at(key).items() : std::vector<Field>())
      patterns->push_back(pattern.text());
  }
  if (const auto spef = field.find("spef")) {
    if (options.wire_ff) spef->fail("expected 'wire' or 'spef', not both");
    options.wire_ff = wire_per_pin_ff(spef->path());
  }
  return options;
}

TechnologySource technology_from_liberty(const Field& field) {
  field.allow_keys(liberty_keys());
  std::vector<std::string> paths;
  for (const Field& item : field.at("liberty").items()) {
    std::error_code error;
    const auto found = std::filesystem::is_directory(item.path(), error) ? std::set{item.path()}
                                                                         : matching_files(item.path());
    if (found.empty()) item.fail(fmt::format("there is no file {}", in_quotes(item.path().string())));
    paths.insert(paths.end(), found.begin(), found.end());
  }
  LibertyChoice choice{.by_keys = true};
  if (const auto corner = field.find("corner")) choice.corner = corner->text();
  if (const auto temperature = field.find("temperature")) choice.temperature_c = temperature->signed_number();
  if (const auto match = field.find("match")) choice.match = match->text();
  const LibertyOptions options = liberty_options(field);

  LibertySet files = load_liberty(paths, choice);
  const std::string name = field.text_or("name", one_line(files.libraries[0].name()));
  Characterization figures = characterize_liberty(std::move(files), options);
  figures.name = name;
  if (const auto credit = field.find("credit"))
    figures.source.emplace_back("credit", flow_yaml(credit->text()));
  // Through the file's text, so that a design that is picked from the results has the very same figures.
  const auto text = std::make_shared<const std::string>(technology_yaml(figures));
  return technology_in(*text, {"technology.yaml", {}, text});
}

CellLibrary stored_cells(LibertyNode group, const std::string& file) {
  const LibertyLibrary liberty(std::move(group), file);
  const LibertyNode* given = liberty.root().find(slews_attribute);
  const std::vector<double> slews_ps =
      given != nullptr ? liberty.numbers(*given, liberty.unit_ps()) : std::vector<double>();
  if (slews_ps.size() != 3)
    liberty.fail(liberty.root(), fmt::format("expected '{}' with three slews", slews_attribute));
  PassedOver listed_when_made;
  CellLibrary cells = read_standard_cells(liberty, slews_ps[0], listed_when_made);
  cells.step_slews_ps = {{{slews_ps[1]}, {slews_ps[2]}}};
  return cells;
}

}  // namespace

std::vector<std::string> liberty_keys() {
  return {"liberty", "name", "credit",      "corner",   "temperature", "match", "cell",
          "slew",    "wire", "output_load", "dont_use", "trust",       "spef"};
}

std::shared_ptr<const TechnologySource> read_technology(const Field& field) {
  return std::make_shared<const TechnologySource>(field.check([&] {
    return field.is_map() ? technology_from_liberty(field)
                          : load_technology_source(field.text(), field.path());
  }));
}

std::shared_ptr<const StandardCells> standard_cells_of(const TechnologySource& source) {
  const Technology& technology = source.technology;
  if (!source.library || !technology.arcs || !technology.switching_activity)
    reject("technology {} has no library of cells; {}", in_quotes(technology.name),
           !source.file ? "take freepdk45, sky130, or {liberty: FILES}"
           : technology.transistors
               ? "remake the file with 'voltadd characterize --spice' and its model cards"
               : "remake the file with 'voltadd characterize --liberty FILES', or write 'technology: "
                 "{liberty: FILES}'");
  const LibraryText& text = *source.library;
  if (text.cells) return text.cells;
  std::vector<CellLibrary> by_supply;
  for (LibertyNode& group : parse_libraries(text.liberty, text.file, text.first_line))
    by_supply.push_back(stored_cells(std::move(group), text.file));
  std::ranges::stable_sort(by_supply, {}, &CellLibrary::supplies_v);
  constexpr double rounding_v = 1e-5;
  if (by_supply.front().supplies_v[0] > technology.min_v + rounding_v ||
      by_supply.back().supplies_v[0] < technology.max_v - rounding_v)
    reject("the library of technology {} does not cover its supplies, {} to {} V", in_quotes(technology.name),
           technology.min_v, technology.max_v);
  set_impossible_cells_aside(by_supply, source.liberty.trusted);
  return text.cells = std::make_shared<const StandardCells>(std::move(by_supply), technology);
}

}  // namespace voltadd
