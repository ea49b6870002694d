#include "report/html/report_html.hpp"

#include <map>

#include "report/json/json.hpp"
#include "report/plot/svg_plot.hpp"
#include "support/resources.hpp"
#include "support/text.hpp"

namespace voltadd {

std::string report_html(const Results& results) {
  const std::string& name = results.name;
  const auto part = [](const char* file) {
    return std::string(resource(fmt::format("src/report/html/{}", file)));
  };
  std::string script;
  for (const char* file :
       {"dom.js", "digits.js", "selection.js", "figures_view.js", "design_view.js", "datapath_view.js",
        "answer_view.js", "circuits_table.js", "plot_axes.js", "plot_view.js", "run_view.js", "report.js"})
    script += part(file);
  const std::map<std::string_view, std::string> slots = {
      {"title", escape_markup(name.empty() ? "Energy against error" : name)},
      {"version", escape_markup(results.version)},
      {"style", part("report.css")},
      {"script", script},
      // With no '<' in it, the data cannot close its script element.
      {"data", replace_all(page_data_json(results), "<", "\\u003c")}};
  // One pass over the template, so that a user's text is never searched for slots.
  const std::string page = part("report.html");
  const std::vector<std::string_view> pieces = split(page, '@');
  std::string html;
  for (std::size_t i = 0; i < pieces.size(); ++i)
    html += i % 2 == 0 ? pieces[i] : std::string_view(slots.at(pieces[i]));
  return html;
}

}  // namespace voltadd
