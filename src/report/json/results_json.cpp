#include "report/json/json.hpp"
#include "report/json/links.hpp"
#include "support/parallel.hpp"
#include "support/size.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {

void link(Fields& fields, Spread& spread) {
  fields("median", spread.median);
  fields("best", spread.best);
}

void link(Fields& fields, BaselineGain& gain) {
  fields("error_ratio", gain.gain.error_ratio);
  fields("energy_ratio", gain.gain.energy_ratio);
  fields("baseline_wins", gain.gain.baseline_wins);
  fields("baseline_points", gain.baseline_points);
}

void link(Fields& fields, NetlistRival& rival) {
  fields("label", rival.label);
  fields("energy_fj", rival.energy_fj);
  fields("saving", rival.saving);
}

void link(Fields& fields, SavingSplit& saving) {
  fields("precision", saving.precision);
  fields.if_set("registers", saving.registers);
  fields("rails", saving.rails);
}

void link(Fields& fields, Tradeoff& tradeoff) {
  fields("energy_fj", tradeoff.energy_fj);
  fields("error", tradeoff.error);
}

void link(Fields& fields, NloptCalls& nlopt) {
  fields("calls", nlopt.calls);
  fields("failures", nlopt.failures);
}

namespace {

void link_point(Fields& fields, PointResult& point, const JobRecord& job) {
  link_figures(fields, point);
  if (point.circuit || fields.has("circuit")) link_circuit(fields, point.circuit);
  if (job.datapath) link_precision(fields, *job.datapath, point.precision);
  if (point.retiming || fields.has("retiming")) {
    Retiming retiming = point.retiming ? *point.retiming : Retiming{};
    fields("retiming", retiming);
    if (fields.reading()) point.retiming = std::make_shared<const Retiming>(std::move(retiming));
  }
  if (job.library_cells) {
    NetlistText netlist = point.mapped ? *point.mapped : NetlistText{};
    fields("mapped", netlist);
    if (fields.reading()) point.mapped = std::make_shared<const NetlistText>(std::move(netlist));
  }
  if (!job.circuit || job.library_cells)
    return link_named_voltages(fields, point.instance_names, point.voltages);
  const Circuit& circuit = point.circuit ? *point.circuit : *job.circuit;
  const auto put = [&] {
    Json voltages = Json::object();
    voltages.get_ref<Json::object_t&>().reserve(point.voltages.size());
    for (CellId id = 0; id < circuit.size(); ++id) append(voltages, circuit[id].name, point.voltages[id]);
    return voltages;
  };
  fields.custom("voltages", put, [&](const Json& json) {
    if (!json.is_object() || size_of(json) != circuit.size())
      reject("expected one for each of {} cells", circuit.size());
    point.voltages.resize(json.size());
    CellId next = 0;  // They are in the circuit's order, unless another program has sorted them.
    for (auto entry = json.begin(); entry != json.end(); ++entry, ++next)
      decode(*entry, point.voltages[circuit[next].name == entry.key() ? next : circuit.find(entry.key())]);
  });
}

void link_gains(Fields& fields, std::vector<BaselineGain>& gains) {
  for (std::size_t i = 0; i < all_strategy_names.size(); ++i) {
    if (fields.has(all_strategy_names[i].data())) gains.push_back({static_cast<Strategy>(i), {}});
  }
  for (BaselineGain& gain : gains) fields(name_of(gain.baseline).data(), gain);
}

void link_points(Fields& fields, FrontResult& front) {
  const auto put = [&] {
    return parallel_map(size_of(front.points), [&](int i) {
      return Fields::write([&](Fields& own) { link_point(own, front.points[i], front.job); });
    });
  };
  fields.custom("points", put, [&](const Json& json) {
    if (!json.is_array() || (json.empty() && front.job.overclock && front.strategy != Strategy::textbook))
      reject("expected a list of points");
    for (const Json& item : json) {
      PointResult& point = front.points.emplace_back();
      FieldError::within(
          [&] { return fmt::format("[{}]", front.points.size() - 1); },
          [&] { Fields::read(item, [&](Fields& own) { link_point(own, point, front.job); }); });
    }
  });
}

/// The file repeats the selected point, so the points must be known first.
void link_selected(Fields& fields, FrontResult& front) {
  PointResult point = front.selected ? front.points[*front.selected] : PointResult{};
  const auto list = [&](Fields& own) {
    link_point(own, point, front.job);
    own.if_set("back_to_back", front.back_to_back);
  };
  fields.custom(
      "selected", [&] { return front.selected ? Fields::write(list) : Json(); },
      [&](const Json& json) {
        if (json.is_null()) return;
        Fields::read(json, list);
        const auto found = std::ranges::find_if(front.points, [&](const PointResult& other) {
          return other.voltages == point.voltages &&
                 other.figures.error[front.job.metric] == point.figures.error[front.job.metric];
        });
        if (found == front.points.end()) reject("this is none of the front's points");
        front.selected = found - front.points.begin();
      });
}

template <class Document>
Document load_document(const std::filesystem::path& path) {
  try {
    Document document;
    reading(path, [&] { decode(parse_json(read_text(path, 4096 * mebibyte)), document); });
    return document;
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", one_line(path.string()), error.what()));
  }
}

}  // namespace

void link(Fields& fields, FrontResult& front) {
  link_job(fields, front.job, front.strategy);
  fields("inputs_description", front.inputs_description);
  fields("sampled", front.sampled);
  fields("partial", front.partial);
  fields("allowed", front.allowed);
  fields.when(front.unproven > 0, "unproven", front.unproven);
  if (front.is_optimized()) {
    fields("proven_optimal", front.proven_optimal);
    fields.if_set("nlopt", front.nlopt);
    fields.if_set("fastest_path_ps", front.fastest_path_ps);
    fields.if_set("exact_period_ps", front.exact_period_ps);
    fields.if_set("needed_time_s", front.needed_time_s);
    fields.if_set("rival", front.rival);
    fields.if_set("saving", front.saving);
    fields.when(!front.as_written.empty(), "as_written", front.as_written);
    fields.object("gains", [&](Fields& gains) { link_gains(gains, front.gains); });
  }
  if (fields.reading()) link_points(fields, front);
  if (front.job.target.is_set()) link_selected(fields, front);
  if (!fields.reading()) link_points(fields, front);
}

void link(Fields& fields, Results& results) {
  link_format(fields);
  fields("voltadd", results.version);
  fields("name", results.name);
  fields("partial", results.partial);
  fields("fronts", results.fronts);
}

void link(Fields& fields, ShardResults& shard) {
  link_format(fields);
  if (fields.reading() && !fields.has("shard"))
    reject("this is not a shard; 'voltadd run --shard I/N' writes those");
  fields("experiment", shard.experiment);
  fields("name", shard.name);
  fields("shard", shard.shard.index);
  fields("shards", shard.shard.count);
  fields("interrupted", shard.interrupted);
  fields.custom(
      "inputs", [&] { return Json(shard.inputs); },
      [&](const Json& json) {
        for (const auto& entry : json.items()) decode(entry.value(), shard.inputs[entry.key()]);
      });
  const auto put_jobs = [&] {
    Json jobs = Json::array();
    for (const JobFronts& job : shard.jobs) jobs.push_back(job.empty() ? Json() : encode(job));
    return jobs;
  };
  fields.custom("jobs", put_jobs, [&](const Json& json) {
    std::vector<std::optional<JobFronts>> jobs;
    decode(json, jobs);
    for (std::optional<JobFronts>& job : jobs) shard.jobs.push_back(std::move(job).value_or(JobFronts{}));
  });
}

std::string results_json(const Results& results) { return json_text(encode(results), 4); }
Results load_results(const std::filesystem::path& path) { return load_document<Results>(path); }

std::string shard_json(const ShardResults& shard) { return json_text(encode(shard), 2); }
ShardResults load_shard(const std::filesystem::path& path) { return load_document<ShardResults>(path); }

JobCodec json_job_codec() {
  return {[](const JobRecord& given) {
            JobRecord job = given;
            Strategy strategy = Strategy::optimized;
            return json_text(Fields::write([&](Fields& fields) { link_job(fields, job, strategy); }), 0);
          },
          [](const JobFronts& fronts) { return json_text(encode(fronts), 0); },
          [](std::string_view text) {
            JobFronts fronts;
            decode(parse_json(text), fronts);
            return fronts;
          }};
}

}  // namespace voltadd
