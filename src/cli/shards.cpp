#include "cli/shards.hpp"

#include <set>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "report/json/json.hpp"
#include "report/lent_designs.hpp"
#include "support/file_set.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd::cli {
namespace {

struct ShardFile {
  std::filesystem::path path;
  ShardResults results;

  /// The same for all shards of one run.
  [[nodiscard]] std::string run() const {
    return fmt::format("{} {} {}", results.experiment, results.shard.count, results.jobs.size());
  }
  [[nodiscard]] std::string name() const { return one_line(path.string()); }
};

std::vector<ShardFile> load_shards(const std::vector<std::string>& places) {
  std::set<std::filesystem::path> paths;
  for (const std::string& place : places) {
    if (!std::filesystem::is_directory(place)) {
      paths.insert(std::filesystem::path(place).lexically_normal());
      continue;
    }
    const std::size_t before = paths.size();
    for (const auto& entry : std::filesystem::directory_iterator(place)) {
      if (entry.path().filename().string().starts_with("shard-") && entry.path().extension() == ".json")
        paths.insert(entry.path().lexically_normal());
    }
    if (paths.size() == before) log_warning(fmt::format("{} holds no further shard", place));
  }
  std::vector<ShardFile> shards;
  shards.reserve(paths.size());
  for (const std::filesystem::path& path : paths) shards.push_back({path, load_shard(path)});
  if (shards.empty()) reject("found no shard-I-of-N.json file; 'voltadd run --shard I/N' writes those");
  return shards;
}

void check_complete(const std::vector<ShardFile>& shards) {
  std::map<std::string, int> votes;
  for (const ShardFile& shard : shards) ++votes[shard.run()];
  const ShardFile& typical =
      *std::ranges::max_element(shards, {}, [&](const ShardFile& shard) { return votes[shard.run()]; });
  const int count = typical.results.shard.count;
  if (count < 1 || count > static_cast<int>(max_jobs))
    throw InputError(typical.name() + ": the file is damaged");
  std::map<int, const ShardFile*> found;
  std::vector<std::string> faults;
  for (const ShardFile& shard : shards) {
    if (shard.run() != typical.run()) {
      faults.push_back(
          fmt::format("{}: a foreign shard; it comes from another experiment, shard count or voltadd than {}",
                      shard.name(), typical.name()));
    } else if (const auto [first, added] = found.emplace(shard.results.shard.index, &shard); !added) {
      faults.push_back(fmt::format("{}: shard {}/{} is also in {}", shard.name(), first->first, count,
                                   first->second->name()));
    } else if (shard.results.interrupted) {
      faults.push_back(fmt::format("{}: shard {}/{} was interrupted; run it again to finish it", shard.name(),
                                   first->first, count));
    }
  }
  for (int index = 1; index <= count; ++index) {
    if (!found.contains(index)) faults.push_back(fmt::format("shard {}/{} is missing", index, count));
  }
  if (!faults.empty()) throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
}

void load_inputs(const ShardFile& shard, StoredInputs& inputs) {
  for (const auto& [name, fingerprint] : shard.results.inputs) {
    // The name becomes a path in the output folder, so it must be one that a run could have given.
    if (std::filesystem::path(name).parent_path() != "inputs")
      throw InputError(shard.name() + ": the file is damaged");
    if (!inputs.contains(name))
      inputs[name] = SourceFile{shard.path.parent_path() / name, fingerprint}.read_unchanged();
  }
}

}  // namespace

Shard parse_shard(const std::string& text) {
  const auto parts = split(text, '/');
  const double index = parse_number(parts.front()).value_or(0);
  const double count = parse_number(parts.back()).value_or(0);
  if (parts.size() != 2 || index < 1 || index > count || count > max_jobs || index != std::floor(index) ||
      count != std::floor(count)) {
    reject("--shard: got {}; expected I/N with I from 1 to N, such as 2/8", in_quotes(text));
  }
  return {static_cast<int>(index), static_cast<int>(count)};
}

void write_shard(ShardResults results, const StoredInputs& inputs, const std::filesystem::path& out) {
  FileSet files;
  for (const auto& [stored, content] : inputs) {
    results.inputs[stored] = fingerprint_of(content);
    files.add(out / stored, content);
  }
  const std::filesystem::path path =
      out / fmt::format("shard-{}-of-{}.json", results.shard.index, results.shard.count);
  files.add(path, shard_json(results));
  files.commit();
  log_info(fmt::format("wrote {}; 'voltadd merge' joins the shards", path.string()));
}

void merge(const MergeArguments& arguments) {
  if (arguments.out.empty() &&
      (arguments.shards.size() > 1 || !std::filesystem::is_directory(arguments.shards[0])))
    reject("--out is required unless all shards are in one folder");
  std::vector<ShardFile> shards = load_shards(arguments.shards);
  check_complete(shards);
  StoredInputs inputs;
  std::vector<JobFronts> jobs(shards[0].results.jobs.size());
  for (ShardFile& file : shards) {
    load_inputs(file, inputs);
    for (std::size_t job = 0; job < jobs.size(); ++job) {
      if (file.results.shard.takes(job)) jobs[job] = std::move(file.results.jobs[job]);
    }
  }
  publish(join_and_lend(shards[0].results.name, std::move(jobs), inputs), inputs,
          arguments.out.empty() ? arguments.shards[0] : arguments.out);
}

}  // namespace voltadd::cli
