#include "report/json/page_drawings.hpp"

#include <set>

#include "circuit/output_words.hpp"
#include "datapath/hardware.hpp"
#include "report/design_yaml.hpp"
#include "report/json/links.hpp"
#include "study/datapath_explanation.hpp"

namespace voltadd {
namespace {

/// A standard cell stands under the highest operand bit that reaches it, and lists all its drivers.
void draw_mapped(const NetlistText& netlist, Json& cells, Json& outputs) {
  std::map<std::string, int> places;
  const auto driver_of = [&](const std::string& net) {
    const auto found = places.find(net.substr(0, net.find('.')));
    return found == places.end() || net.find('.') == std::string::npos ? no_cell : found->second;
  };
  cells = Json(netlist.cells.size(), Json());
  for (std::size_t id = 0; id < netlist.cells.size(); ++id)
    places[netlist.cells[id].name] = static_cast<int>(id);
  // The flip-flop on an output is listed before the cell that drives it.
  const auto place = [&](const auto& self, int id) -> void {
    if (!cells[id].is_null()) return;
    const NetlistText::Cell& cell = netlist.cells[id];
    cells[id] = Json::array({cell.name, cell.type, 0, 0});
    int bit = 0;
    int level = 0;
    Json drivers = Json::array();
    for (const auto& [pin, net] : cell.pins) {
      const int driver = driver_of(net);
      if (driver == no_cell && net.size() > 3)
        bit = std::max(bit, static_cast<int>(std::min<double>(
                                max_width, parse_number(net.substr(2, net.size() - 3)).value_or(0))));
      if (driver == no_cell) continue;
      self(self, driver);
      bit = std::max(bit, cells[driver][2].get<int>());
      level = std::max(level, cells[driver][3].get<int>() + 1);
      drivers.push_back(driver);
    }
    cells[id] = Json::array({cell.name, cell.type, bit, level, std::move(drivers)});
  };
  for (int id = 0; id < size_of(netlist.cells); ++id) place(place, id);
  for (const std::string& net : netlist.outputs)
    outputs.push_back(Json::array({driver_of(net) == no_cell ? net : "", driver_of(net)}));
}

/// Each node with its depth, its bits, its cells on each supply, and the nodes that it still reads.
Json draw_datapath(const Datapath& datapath, const PointResult& point) {
  const std::vector<DataBits> bits = data_bits_of(datapath, *point.precision);
  std::vector<std::map<double, int>> cells_by_volts(datapath.size());
  const std::vector<int> owners = owners_by_name(datapath, point.instance_names);
  for (std::size_t id = 0; id < owners.size(); ++id) {
    if (owners[id] != no_node) ++cells_by_volts[owners[id]][point.voltages[id]];
  }
  std::vector<int> depths(datapath.size(), -1);
  std::vector<Json> nodes(datapath.size());
  for (const std::vector<int>& stage : datapath.stages) {
    for (const int id : stage) {
      const Datapath::Node& node = datapath.nodes[id];
      std::set<int> sources;
      int depth = 0;
      datapath.for_each_source(id, [&](int source, Datapath::Reading, int term) {
        depth = std::max(depth, depths[source] + 1);
        if (term < 0 || point.precision->terms[term].drop < all_columns) sources.insert(source);
      });
      nodes[id] = {
          {"name",
           datapath.is_output(id) ? datapath.nodes[datapath.terms[node.first_term].source].name : node.name},
          {"kind", id < datapath.inputs()   ? "input"
                   : datapath.is_output(id) ? "output"
                   : node.registered        ? "register"
                   : node.is_sum()          ? "sum"
                                            : "logic"},
          {"depth", depths[id] = depth},
          {"width", std::max(bits[id].end, WordType::of(node.range).width)},
          {"low", bits[id].low},
          {"end", bits[id].end},
          {"supplies", cells_by_volts[id]},
          {"sources", sources}};
    }
  }
  return nodes;
}

}  // namespace

std::size_t PageDrawings::of(const FrontResult& front, const PointResult& point) {
  const Circuit* circuit = front.circuit_of(point);
  std::string preamble = design_preamble(front, point, "");
  // A datapath's drawing has its supplies.
  const std::string supplies = point.precision ? fmt::to_string(fmt::join(point.voltages, " ")) : "";
  const auto [place, added] = places_.emplace(preamble + supplies, all_.size());
  if (!added) return place->second;
  Json cells = Json::array();
  Json outputs = Json::array();
  if (point.mapped && !point.precision) {
    draw_mapped(*point.mapped, cells, outputs);
  } else if (circuit == nullptr) {
    for (const std::string& name : point.instance_names) cells.push_back(Json::array({name}));
  } else {
    for (const Cell& cell : circuit->cells())
      cells.push_back(
          Json::array({cell.name, name_of(cell.kind), cell.hi, cell.level, cell.upper, cell.lower}));
    for (int k = 0; k <= circuit->width(); ++k)
      outputs.push_back(Json::array({output_word(*circuit, k), circuit->output(k)}));
  }
  all_.push_back(
      {{"cells", std::move(cells)}, {"outputs", std::move(outputs)}, {"preamble", std::move(preamble)}});
  if (point.precision) append(all_.back(), "signals", draw_datapath(*front.job.datapath, point));
  if (point.precision && front.job.datapath->text.filter) {
    const FilterResponse& response =
        responses_.try_emplace(front.job.datapath.get(), *front.job.datapath).first->second;
    append(all_.back(), "response", encode(response_of(response, *point.precision)));
  }
  return place->second;
}

}  // namespace voltadd
