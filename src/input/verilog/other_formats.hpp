#pragma once

#include <vector>

#include "input/text_file.hpp"

/// Netlists that are not Verilog become Verilog, so that all are read in one way.
namespace voltadd {

enum class NetlistFormat { verilog, blif, aiger, genlib, vhdl, abc_only, unknown };

/// By the extension, which .gz may follow.
NetlistFormat netlist_format(const std::filesystem::path& path);

/// Throws InputError with the file and line, or with the way to convert a format that is not read.
std::string as_verilog(std::string bytes, const std::filesystem::path& path);

/// A complaint about Verilog that could not be read, with the likely cause if a converter wrote it.
std::string with_converter_advice(const std::string& complaint, const SourceFile& file);

/// The gates of the MCNC library, which ABC and SIS map to by default.
SourceFile mcnc_gates();

/// Each throws InputError, naming `file`.
std::string blif_as_verilog(std::string_view text, const std::string& file);
std::string aiger_as_verilog(std::string_view bytes, const std::string& file);

/// An escaped identifier, in which spaces and control characters have become `_`.
std::string escaped_name(std::string_view name);

/// A module whose ports are single bits. The names are identifiers.
std::string bit_module(const std::string& name, const std::vector<std::string>& inputs,
                       const std::vector<std::string>& outputs, const std::string& body);

}  // namespace voltadd
