#pragma once

#include "input/liberty/liberty_library.hpp"
#include "input/liberty/passed_over.hpp"

namespace voltadd {

/// Which of many files to take.
struct LibertyChoice {
  std::optional<std::string> corner = {};
  std::optional<double> temperature_c = {};
  std::string match = {};  ///< A part of the file's name.
  bool by_keys = false;    ///< Whether the user chooses with an experiment's keys, and not with options.
};

/// The files of one library, at one supply or more.
struct LibertySet {
  std::vector<LibertyLibrary> libraries;  ///< Those with gates come first.
  std::vector<std::string> notes = {};
  std::vector<std::string> warnings = {};
  PassedOver passed_over = {};
};

/// Reads files, plain or in gzip. From a folder it takes one process and temperature: typical and near 25 C,
/// unless `choice` says otherwise. It throws std::invalid_argument with the choices if that does not settle
/// it.
LibertySet load_liberty(const std::vector<std::string>& paths, const LibertyChoice& choice);

/// The text of the file that a library came from.
std::string liberty_text(const LibertyLibrary& library);

}  // namespace voltadd
