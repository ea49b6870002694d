#include "report/json/json.hpp"
#include "report/json/links.hpp"

namespace voltadd {

void link(Fields& fields, StaCheck& check) {
  link_format(fields);
  fields("clock_period_ps", check.clock_period_ps);
  fields("model_slack_ps", check.model_slack_ps);
  fields("sta_slack_ps", check.sta_slack_ps);
  fields("hold_slack_ps", check.hold_slack_ps);
  fields("broken_limits", check.broken_limits);
  fields("endpoint", check.endpoint);
  fields.derived("met", check.met());
  fields("late_on_purpose", check.late_on_purpose);
  fields("equivalent", check.equivalent);
  fields("proven", check.proven);
  fields.if_set("simulated_rows", check.simulated_rows);
  fields("corner_notes", check.corner_notes);
}

std::string to_json_text(const StaCheck& check) { return json_text(encode(check), 2); }

}  // namespace voltadd
