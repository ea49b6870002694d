#include "report/json/json.hpp"
#include "report/json/links.hpp"

namespace voltadd {

void link(Fields& fields, PathCheck& path) {
  fields("output", path.output);
  fields("generator", path.generator);
  fields("model_ps", path.model_ps);
  fields("spice_ps", path.spice_ps);
  fields.derived("model_error", path.model_error());
  fields("on_time", path.on_time);
}

void link(Fields& fields, WordCheck& word) {
  fields("a", word.a);
  fields("b", word.b);
  fields("sum", word.sum);
  fields("model", word.model);
  fields("spice", word.spice);
  fields("agrees", word.agrees);
  fields("spice_fj", word.spice_fj);
  fields("spice_one_period_fj", word.spice_one_period_fj);
}

void link(Fields& fields, EnergyCheck& energy) {
  fields("additions", energy.additions);
  fields("model_fj", energy.model_fj);
  fields("spice_fj", energy.spice_fj);
  fields.derived("model_error", energy.model_error());
  fields("spice_one_period_fj", energy.spice_one_period_fj);
  fields("model_all_inputs_fj", energy.model_all_inputs_fj);
}

void link(Fields& fields, ErrorCheck& error) {
  fields("timing_closed", error.timing_closed);
  fields("model_mae", error.model_mae);
  fields("model_nominal_mae", error.model_nominal_mae);
  fields("spice_mae", error.spice_mae);
  fields("wce", error.wce);
  fields("spice_wce", error.spice_wce);
}

void link(Fields& fields, SpiceCheck& check) {
  link_format(fields);
  fields("clock_period_ps", check.clock_period_ps);
  fields("proven", check.proven);
  fields.derived("all_on_time", check.all_on_time());
  fields.derived("worst_delay_error", check.worst_delay_error());
  fields.derived("words_agreeing", check.words_agreeing());
  fields.derived("clocking", std::string(check.pipeline ? "pipeline" : "reset"));
  fields.if_set("error", check.pipeline);
  fields("energy", check.energy);
  fields("paths", check.paths);
  fields("words", check.words);
}

void link(Fields& fields, ClockedSpiceCheck::Reading& word) {
  fields("row", word.row);
  fields("output", word.output);
  fields("model", word.model);
  fields("spice", word.spice);
  fields.derived("agrees", word.model == word.spice);
}

void link(Fields& fields, ClockedSpiceCheck& check) {
  link_format(fields);
  fields("clock_period_ps", check.clock_period_ps);
  fields("proven", check.proven);
  fields.derived("words_agreeing", check.words_agreeing());
  fields("energy", check.energy);
  fields("words", check.words);
}

std::string to_json_text(const ClockedSpiceCheck& check) { return json_text(encode(check), 2); }
std::string to_json_text(const SpiceCheck& check) { return json_text(encode(check), 2); }

}  // namespace voltadd
