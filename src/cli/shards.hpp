#pragma once

#include "cli/publish.hpp"

namespace voltadd::cli {

/// Shard `index` of `count`, from 1, takes every `count`th job.
struct Shard {
  int index = 1;
  int count = 1;

  static Shard parse(const std::string& text);
  [[nodiscard]] bool takes(std::size_t job) const { return static_cast<int>(job) % count == index - 1; }
};

/// Writes a shard's file. `jobs` has an entry for every job of the experiment, null for those of other
/// shards.
void write_shard(const Shard& shard, const std::string& name, const std::string& fingerprint,
                 std::vector<Json> jobs, const StoredInputs& inputs, const std::filesystem::path& out);

}  // namespace voltadd::cli
