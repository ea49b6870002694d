#pragma once

#include "study/job_record.hpp"

namespace voltadd {

/// Keeps the last workload, since jobs in a row mostly share a trace that is slow to read.
class WorkloadCache {
 public:
  Workload& of(const SettingSpec& spec) {
    if (std::tuple wanted{spec.block.width, record_of(spec.inputs), spec.block.datapath}; wanted != loaded_) {
      workload_ = {};  // Two long traces should not be held at once.
      loaded_ = {};
      workload_ = spec.workload();
      loaded_ = std::move(wanted);
    }
    return workload_;
  }

 private:
  Workload workload_;
  std::tuple<int, InputsRecord, std::shared_ptr<const Datapath>> loaded_;
};

}  // namespace voltadd
