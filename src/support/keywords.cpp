#include "support/keywords.hpp"

#include <string>

namespace voltadd {
namespace {

bool is_among(std::string_view words, std::string_view name) {
  return words.find(" " + std::string(name) + " ") != std::string_view::npos;
}

}  // namespace

bool is_verilog_keyword(std::string_view name) {
  return is_among(
      " accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before "
      "begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker "
      "class clocking cmos config const constraint context continue cover covergroup coverpoint cross "
      "deassign default defparam design disable dist do edge else end endcase endchecker endclass "
      "endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive "
      "endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect export "
      "extends extern final first_match for force foreach forever fork forkjoin function generate genvar "
      "global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include "
      "initial inout input inside instance int integer interconnect interface intersect join join_any "
      "join_none large let liblist library local localparam logic longint macromodule matches medium modport "
      "module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output "
      "package packed parameter pmos posedge primitive priority program property protected pull0 pull1 "
      "pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos "
      "real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 "
      "s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal "
      "showcancelled signed small soft solve specify specparam static string strong strong0 strong1 struct "
      "super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time "
      "timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union "
      "unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait wait_order "
      "wand weak weak0 weak1 while wildcard wire with within wor wreal xnor xor ",
      name);
}

bool is_reserved_in_c(std::string_view name) {
  const bool is_limit = (name.starts_with("INT") || name.starts_with("UINT")) &&
                        (name.ends_with("_MIN") || name.ends_with("_MAX") || name.ends_with("_WIDTH"));
  return is_limit || (name.starts_with("__") && name.ends_with("__") && !name.ends_with("___")) ||
         is_among(
             " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl "
             "complex "
             "concept const const_cast consteval constexpr constinit continue decltype default delete do "
             "double "
             "dynamic_cast else enum explicit export extern false float for friend goto if inline int "
             "int64_t linux "
             "long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected "
             "public "
             "register reinterpret_cast requires restrict return short signed sizeof static static_assert "
             "static_cast struct switch template this thread_local throw true try typedef typeid typename "
             "typeof "
             "uint64_t union unix unsigned using virtual void volatile while xor xor_eq "
             "char8_t char16_t char32_t wchar_t co_await co_return co_yield typeof_unqual _Alignas _Alignof "
             "_Atomic "
             "_Bool _Complex _Generic _Imaginary _Noreturn _Pragma _Static_assert _Thread_local "
             "EOF NULL SIZE_MAX errno stdin stdout stderr ",
             name);
}

}  // namespace voltadd
