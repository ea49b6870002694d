#include "input/technology_file.hpp"

#include <algorithm>

#include "circuit/ports.hpp"
#include "input/arcs_field.hpp"
#include "input/liberty/passed_over.hpp"
#include "support/resources.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::string_view models_folder = "models/";
constexpr std::size_t max_technology_bytes = 256 * mebibyte;

/// Reads the curves of one technology against its supply range.
class CurveReader {
 public:
  CurveReader(const Field& root, const Technology& technology)
      : technology_(technology), law_(root.find("alpha_power")) {
    const Field supply = root.at("supply");
    nominal_v_ = supply.find("nominal") ? supply.at("nominal").positive(Unit::volt) : technology.max_v;
    if (law_) law_->allow_keys({"threshold", "alpha"});
    if (const auto points = supply.find("points")) {
      points_v_ = read_rising(*points, Unit::volt);
      if (points_v_.front() > technology.min_v || points_v_.back() < technology.max_v) {
        points->fail("the points must cover the supply range, since tables are never extrapolated");
      }
    }
  }

  /// A value at the nominal supply, {value, exponent}, or a list over the supply points.
  [[nodiscard]] Curve curve(const Field& field, Unit unit, double exponent) const {
    if (field.is_list()) return table(field, unit);
    if (!field.is_map()) return Curve::power_law(field.quantity(unit), nominal_v_, exponent);
    field.allow_keys({"value", "exponent"});
    const double given = field.at("exponent").signed_number();
    if (std::abs(given) > 20) field.at("exponent").fail("expected -20 to 20");
    return Curve::power_law(field.at("value").quantity(unit), nominal_v_, given);
  }

  [[nodiscard]] const BySupply& points_v() const { return points_v_; }

  void read_delay(const Field& field, CellModel& cell) const {
    if (field.is_list()) {
      cell.delay_ps = {delay_table(field)};
    } else if (field.is_map() && field.find("table")) {
      read_load_table(field, cell);
    } else {
      read_law(field, cell);
    }
  }

 private:
  [[nodiscard]] Curve table(const Field& field, Unit unit) const {
    if (points_v_.empty()) field.fail("a list needs 'supply.points', the supplies that its values belong to");
    return field.check([&] { return Curve::table(points_v_, field.quantities(unit)); });
  }

  [[nodiscard]] Curve delay_table(const Field& field) const {
    const std::vector<double> delays_ps = field.quantities(Unit::ps);
    if (!std::ranges::is_sorted(delays_ps, std::greater{}) || delays_ps.back() == 0) {
      field.fail("delays must be above 0 and must not rise with the supply");
    }
    return table(field, Unit::ps);
  }

  void read_load_table(const Field& field, CellModel& cell) const {
    field.allow_keys({"loads", "table"});
    cell.loads_ff = read_rising(field.at("loads"), Unit::ff);
    const std::vector<Field> rows = field.at("table").items();
    if (rows.size() != cell.loads_ff.size())
      field.at("table").fail(fmt::format("expected {} rows, one for each load", cell.loads_ff.size()));
    for (const Field& row : rows) {
      cell.delay_ps.push_back(delay_table(row));
      const auto faster = [&](double volts) {
        return cell.delay_ps.back()(volts) < cell.delay_ps.rbegin()[1](volts) * (1 - 1e-12);
      };
      if (cell.delay_ps.size() > 1 && std::ranges::any_of(points_v_, faster))
        row.fail("delays must not fall as the load rises");
    }
  }

  void read_law(const Field& field, CellModel& cell) const {
    if (field.is_map()) field.allow_keys({"value", "per_ff", "threshold", "alpha"});
    const auto parameter = [&](std::string_view key) {
      if (field.is_map() && field.find(key)) return field.at(key);
      if (!law_) field.fail(fmt::format("missing key '{}', here or under 'alpha_power'", key));
      return law_->at(key);
    };
    const double threshold_v = parameter("threshold").quantity(Unit::volt);
    if (threshold_v >= std::min(technology_.min_v, nominal_v_))
      parameter("threshold").fail("the threshold must be below the lowest supply");
    const double alpha = parameter("alpha").quantity(Unit::none);
    if (alpha < 1 - threshold_v / technology_.max_v || alpha > 10)
      parameter("alpha").fail("expected 1 to 10, so that delay falls as the supply rises");
    const double value_ps = (field.is_map() ? field.at("value") : field).positive(Unit::ps);
    cell.delay_ps = {Curve::alpha_power(value_ps, nominal_v_, threshold_v, alpha)};
    if (!field.is_map() || !field.find("per_ff")) return;
    cell.loads_ff = {0, 1e6};
    cell.delay_ps.push_back(Curve::alpha_power(
        value_ps + cell.loads_ff[1] * field.at("per_ff").quantity(Unit::ps), nominal_v_, threshold_v, alpha));
  }

  const Technology& technology_;
  std::optional<Field> law_;
  double nominal_v_ = 0;
  std::vector<double> points_v_;
};

std::array<double, 4> read_pins(const Field& field, CellKind kind) {
  std::vector<std::string> names;
  for (const InputSignal& input : input_signals(kind)) names.emplace_back(input.name);
  field.allow_keys(names);
  std::array<double, 4> pins_ff{};
  for (const InputSignal& input : input_signals(kind))
    pins_ff[input.index] = field.at(input.name).quantity(Unit::ff);
  return pins_ff;
}

CellModel read_cell(const Field& field, CellKind kind, const CurveReader& curves,
                    const Technology& technology) {
  const bool activity = technology.switching_activity;
  const bool has_p = kind == CellKind::pg || kind == CellKind::black;
  std::vector<std::string> keys{"delay", "energy", "leakage", "outside", "area"};
  if (has_p) keys.emplace_back("p_energy");
  if (!takes_operands(kind)) keys.emplace_back("pins");
  field.allow_keys(keys);
  CellModel cell;
  curves.read_delay(field.at("delay"), cell);
  cell.energy_fj = curves.curve(field.at("energy"), Unit::fj, 2);
  if (has_p && activity) cell.propagate_energy_fj = curves.curve(field.at("p_energy"), Unit::fj, 2);
  if (kind == CellKind::xor_gate) cell.propagate_energy_fj = cell.energy_fj;
  if (!activity && field.find("p_energy"))
    field.at("p_energy").fail("this counts only with 'activity: true'");
  if (const auto leakage = field.find("leakage")) cell.leakage_nw = curves.curve(*leakage, Unit::nw, 1);
  cell.area_um2 = field.quantity_or("area", Unit::none, 0);
  if (const auto pins = field.find("pins")) cell.pins_ff = read_pins(*pins, kind);
  if (const auto outside = field.find("outside")) {
    for (const Field& factor : outside->items()) cell.outside_factors.push_back(factor.positive(Unit::none));
    if (cell.outside_factors.size() != technology.outside_v.size())
      outside->fail(
          fmt::format("expected {} factors, one for each of 'supply.outside'", technology.outside_v.size()));
  }
  return cell;
}

StepDelay read_step_delay(const Field& field) {
  field.allow_keys({"linear", "quadratic_up", "quadratic_down"});
  return {field.at("linear").quantity(Unit::none), field.quantity_or("quadratic_up", Unit::none, 0),
          field.quantity_or("quadratic_down", Unit::none, 0)};
}

StepEffects read_steps(const Field& field) {
  field.allow_keys({"prefix", "sum", "points", "static_current"});
  StepEffects steps{read_step_delay(field.at("prefix")), read_step_delay(field.at("sum"))};
  const std::vector<double> points_v = read_rising(field.at("points"), Unit::volt);
  if (points_v.front() != 0) field.at("points").fail("the steps must start at 0");
  steps.largest_v = points_v.back();
  if (const auto current = field.find("static_current")) {
    steps.static_na = current->check([&] { return Curve::table(points_v, current->quantities(Unit::na)); });
  }
  return steps;
}

Transistors read_transistors(const Field& field) {
  field.allow_keys({"model_cards", "nmos", "pmos", "length", "nmos_width", "pmos_width", "temperature",
                    "corners", "flatten"});
  Transistors transistors;
  for (const Field& card : field.at("model_cards").items()) transistors.model_cards.push_back(card.text());
  transistors.nmos = field.at("nmos").text();
  transistors.pmos = field.at("pmos").text();
  transistors.length_nm = field.at("length").positive(Unit::nm);
  transistors.nmos_width_nm = field.at("nmos_width").positive(Unit::nm);
  transistors.pmos_width_nm = field.at("pmos_width").positive(Unit::nm);
  if (const auto temperature = field.find("temperature"))
    transistors.temperature_c = temperature->signed_number();
  if (const auto corners = field.find("corners")) {
    for (const Field& corner : corners->items()) transistors.corners.push_back(corner.text());
  }
  transistors.flatten = field.flag("flatten") || !transistors.corners.empty();
  field.check([&] { transistors.check(); });
  return transistors;
}

std::string_view builtin_text(const std::string& name) {
  return resource(fmt::format("{}{}.yaml", models_folder, lower_case(name)));
}

std::vector<std::string> unused_flip_flops(const Field& source) {
  const auto items_of = [](const std::optional<Field>& list) {
    return list && list->is_list() && !list->is_empty() ? list->items() : std::vector<Field>();
  };
  std::vector<std::string> lines;
  for (const Field& entry : items_of(source.find("passed_over"))) {
    const std::optional<Field> what = entry.is_map() ? entry.find("what") : std::nullopt;
    if (!what || !what->is_scalar() || !what->text().starts_with("flip-flops")) continue;
    std::vector<std::string> names;
    for (const Field& name : items_of(entry.find("names")))
      names.push_back(name.is_scalar() ? name.text() : "");
    lines.push_back(one_line(describe_passed_over(what->text(), names)));
  }
  return lines;
}

LibertyOrigin liberty_origin(const Field& source) {
  const auto numbers = [&](std::string_view key) {
    std::vector<double> values;
    const std::optional<Field> list = source.find(key);
    for (const Field& item : list && !list->is_empty() ? list->items() : std::vector<Field>{})
      values.push_back(item.is_scalar() ? parse_number(item.text()).value_or(0) : 0);
    return values;
  };
  LibertyOrigin origin{{}, numbers("library_supplies"), numbers("input_slew_ps")};
  if (const auto shifter = source.find("level_shifter"); shifter && shifter->is_scalar())
    origin.level_shifter = shifter->text();
  if (const std::vector<double> units = numbers("units_ps_ff");
      units.size() == 2 && std::ranges::min(units) > 0)
    std::tie(origin.unit_ps, origin.unit_ff, origin.has_checks) = std::tuple(units[0], units[1], true);
  const std::optional<Field> trust = source.find("trust");
  for (const Field& pattern :
       trust && !trust->is_empty() && !trust->is_map() ? trust->items() : std::vector<Field>{}) {
    if (pattern.is_scalar()) origin.trusted.push_back(pattern.text());
  }
  const std::optional<Field> cells = source.find("cells");
  for (const Field& cell : cells && cells->is_map() ? cells->entries() : std::vector<Field>{}) {
    if (cell.is_scalar()) origin.cells[cell.key()] = cell.text();
  }
  origin.unused_flip_flops = unused_flip_flops(source);
  return origin;
}

/// Takes a block `library: |` out of the text, whose other lines keep their numbers. yaml-cpp would spend a
/// second on it.
std::shared_ptr<const LibraryText> cut_library(std::string& text, const std::string& file) {
  constexpr std::string_view opening = "\nlibrary: |\n";
  const std::size_t key = text.find(opening);
  if (key == std::string::npos) return nullptr;
  const std::size_t start = key + opening.size();
  std::size_t end = start;
  while (end < text.size() && (text[end] == ' ' || text[end] == '\n'))
    end = std::min(text.find('\n', end), text.size() - 1) + 1;
  const auto lines_in = [&](std::size_t from, std::size_t to) {
    return static_cast<int>(std::count(&text[from], &text[to], '\n'));
  };
  auto library = std::make_shared<LibraryText>();
  library->liberty = text.substr(start, end - start);
  library->file = file;
  library->first_line = 1 + lines_in(0, start);
  text.replace(key, end - key, end == text.size() ? 1 : lines_in(key, end), '\n');
  return library;
}

TechnologySource source_in(std::string text, const std::filesystem::path& path) {
  std::shared_ptr<const LibraryText> library = cut_library(text, one_line(path.string()));
  if (text.size() > max_yaml_bytes)
    throw InputError(fmt::format("{}: the file is larger than {} MiB", one_line(path.string()),
                                 max_yaml_bytes / mebibyte));
  const Field root = Field::from_text(text, path);
  TechnologySource source{
      .technology = parse_technology(root), .fingerprint = {}, .file = {}, .library = std::move(library)};
  if (const auto routed = root.find("routed_wire")) source.routed_wire_ff = routed->quantity(Unit::ff);
  if (const auto given = root.find("library")) {
    auto own = std::make_shared<LibraryText>();
    own->liberty = given->text();
    own->file = one_line(path.string()) + ", in 'library'";
    source.library = std::move(own);
  }
  // `source` is free in form, so anything else there is passed over.
  const std::optional<Field> origin = root.find("source");
  for (const Field& entry : origin && origin->is_map() ? origin->entries() : std::vector<Field>()) {
    if (entry.key() != "warnings" || !entry.is_list() || entry.is_empty()) continue;
    for (const Field& warning : entry.items()) {
      if (warning.is_scalar()) source.warnings.push_back(one_line(warning.text()));
    }
  }
  if (origin && origin->is_map()) source.liberty = liberty_origin(*origin);
  return source;
}

}  // namespace

Technology parse_technology(const Field& root) {
  root.check_format();
  root.allow_keys({"format", "name", "description", "source", "residuals", "supply", "alpha_power",
                   "activity", "wire", "routed_wire", "output_load", "defaults", "cells", "steps",
                   "level_shifter", "transistors", "arcs", "library"});
  Technology technology;
  technology.name = root.text_or("name", root.at("name").file().stem().string());
  technology.description = root.text_or("description");
  const Field supply = root.at("supply");
  supply.allow_keys({"min", "max", "nominal", "points", "outside"});
  technology.min_v = supply.at("min").positive(Unit::volt);
  technology.max_v = supply.at("max").positive(Unit::volt);
  if (technology.max_v < technology.min_v || technology.max_v > 100)
    supply.at("max").fail("expected a supply from 'min' up to 100 V");
  if (const auto outside = supply.find("outside")) {
    technology.outside_v = read_rising(*outside, Unit::volt);
    if (std::ranges::any_of(technology.outside_v, [&](double volts) {
          return volts >= technology.min_v && volts <= technology.max_v;
        }))
      outside->fail("expected supplies below 'min' or above 'max'");
  }
  technology.switching_activity = root.flag("activity");
  technology.wire_ff = root.quantity_or("wire", Unit::ff, 0);
  technology.output_load_ff = root.quantity_or("output_load", Unit::ff, 0);

  const CurveReader curves(root, technology);
  const Field cells = root.at("cells");
  std::vector<std::string> kinds;
  kinds.reserve(modelled_kinds.size());
  for (const CellKind kind : modelled_kinds) kinds.emplace_back(name_of(kind));
  cells.allow_keys(kinds);
  for (std::size_t i = 0; i < modelled_kinds.size(); ++i) {
    const bool lone = is_lone_gate(modelled_kinds[i]);
    if (lone && !cells.find(kinds[i])) continue;
    (lone ? technology.lone_gates.at(i - technology.cells.size()).emplace() : technology.cells.at(i)) =
        read_cell(cells.at(kinds[i]), modelled_kinds[i], curves, technology);
  }
  if (const auto steps = root.find("steps")) technology.steps = read_steps(*steps);
  if (const auto defaults = root.find("defaults")) {
    defaults->allow_keys({"max_step", "timing_margin", "pipeline_margin"});
    if (const auto step = defaults->find("max_step")) {
      technology.default_max_step_v = step->quantity(Unit::volt);
      step->check([&] { technology.check_step(*technology.default_max_step_v); });
    }
    if (const auto margin = defaults->find("timing_margin"))
      technology.default_timing_margin = margin->share();
    if (const auto margin = defaults->find("pipeline_margin"))
      technology.default_pipeline_margin = margin->share();
  }
  if (const auto shifter = root.find("level_shifter")) {
    shifter->allow_keys({"delay", "fall_delay", "energy", "area"});
    technology.level_shifter = {curves.curve(shifter->at("delay"), Unit::ps, 0),
                                curves.curve(shifter->at("energy"), Unit::fj, 2)};
    technology.level_shifter->area_um2 = shifter->quantity_or("area", Unit::none, 0);
    if (const auto fall = shifter->find("fall_delay"))
      technology.level_shifter->fall_delay_ps = curves.curve(*fall, Unit::ps, 0);
  }
  if (const auto arcs = root.find("arcs"))
    technology.arcs = std::make_shared<const ArcTables>(read_arcs(*arcs, curves.points_v()));
  if (const auto transistors = root.find("transistors"))
    technology.transistors = read_transistors(*transistors);
  return technology;
}

TechnologySource technology_in(const std::string& bytes, SourceFile file) {
  TechnologySource source = source_in(decode_text(bytes), file.path);
  source.fingerprint = file.fingerprint = fingerprint_of(bytes);
  source.file = std::move(file);
  return source;
}

TechnologySource load_technology_source(const std::string& name, const std::filesystem::path& path) {
  if (const std::string_view text = builtin_text(name); !text.empty()) {
    TechnologySource source = source_in(std::string(text), name);
    source.fingerprint = fingerprint_of(text);
    return source;
  }
  if (std::error_code error; !std::filesystem::exists(path, error))
    reject("{} is neither a built-in technology nor a file; {}", in_quotes(name),
           suggestion(name, builtin_technologies()));
  return technology_in(read_bytes(path, max_technology_bytes), {path, {}});
}

std::vector<std::string> builtin_technologies() {
  std::vector<std::string> names;
  for (const Resource& entry : resources()) {
    if (entry.path.starts_with(models_folder))
      names.push_back(std::filesystem::path(entry.path).stem().string());
  }
  return names;
}

Technology load_technology(const std::string& name_or_path) {
  return load_technology_source(name_or_path, name_or_path).technology;
}

}  // namespace voltadd
