#include "evaluate/chip.hpp"

#include <set>

namespace voltadd {

std::vector<double> own_rails_v(const std::vector<std::string>& instance_names, const Voltages& voltages) {
  std::set<double> rails_v;
  for (std::size_t id = 0; id < voltages.size(); ++id) {
    const std::string_view name = id < instance_names.size() ? instance_names[id] : std::string_view();
    if (voltages[id] > 0 && !name.starts_with(shifter_prefix) && !name.starts_with(tie_prefix))
      rails_v.insert(voltages[id]);
  }
  return {rails_v.begin(), rails_v.end()};
}

}  // namespace voltadd
