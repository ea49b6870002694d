#pragma once

#include "report/panels.hpp"

namespace voltadd {

/// What the summary and the report open with: which circuit wins, by how much over the textbook, and the
/// selected design.
std::vector<std::string> describe_answer(const Results& results, const Panel& panel);
/// Its first part: which circuit does best, and by how much it beats the textbook.
std::vector<std::string> describe_winners(const Results& results, const Panel& panel);
/// Its last part: what the registers, the rails and the clock come to.
std::vector<std::string> describe_means(const Results& results, const Panel& panel);

}  // namespace voltadd
