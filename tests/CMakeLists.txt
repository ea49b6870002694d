find_package(doctest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(unit_tests main.cpp support/blocks.cpp support/fixtures.cpp support/every_structure.cpp ${unit_sources})
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(unit_tests PRIVATE .)
target_compile_definitions(unit_tests PRIVATE VOLTADD_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                                              DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(unit_tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(unit_tests PRIVATE voltadd_tools doctest::doctest NLopt::nlopt_cxx)
foreach(layer circuit technology timing error datapath evaluate search proof netlist input study report)
  add_test(NAME ${layer} COMMAND unit_tests "--source-file=*tests/${layer}/*")
  set_tests_properties(${layer} PROPERTIES LABELS unit FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

add_library(failing_nlopt MODULE support/failing_nlopt.cpp)
target_link_libraries(failing_nlopt PRIVATE NLopt::nlopt_cxx ${CMAKE_DL_LIBS})

# The program as a user runs it. A file reports itself skipped only if none of its tests could run.
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  string(REPLACE test_ cli_ test ${name})
  add_test(NAME ${test} COMMAND Python3::Interpreter -B harness.py ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(${test} PROPERTIES SKIP_RETURN_CODE 77 LABELS cli ENVIRONMENT
                       "VOLTADD=$<TARGET_FILE:voltadd_cli>;VOLTADD_DATA_DIR=${VOLTADD_DATA_DIR}")
endforeach()

set_tests_properties(cli_cells cli_cells_public cli_datapath_words cli_datapaths_public cli_docs cli_features cli_from_source
                     cli_fronts cli_latency_savings cli_latency_words cli_layout cli_liberty_public cli_manual
                     cli_multipliers_public cli_netlist_reading cli_package cli_rtl_words cli_savings cli_schema
                     cli_simulators cli_spice cli_spice_public cli_verilog PROPERTIES LABELS slow)
# The longest start first.
set_tests_properties(cli_datapath_words cli_docs cli_latency_savings cli_latency_words cli_manual cli_schema
                     cli_spice_public cli_verilog PROPERTIES COST 100)

if(VOLTADD_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # Coverage counters slow the search tenfold, so only the layers with parsers get them.
  set(coverage -fsanitize=fuzzer-no-link -fsanitize-coverage-allowlist=${CMAKE_CURRENT_SOURCE_DIR}/fuzz/layers.txt
               -fsanitize-coverage-ignorelist=${CMAKE_CURRENT_SOURCE_DIR}/fuzz/inner_loops.txt)
  # The searches and the tests' own enumeration take most of the run.
  target_compile_options(voltadd PRIVATE ${coverage} -O2)
  set_source_files_properties(support/every_structure.cpp PROPERTIES COMPILE_OPTIONS -O2)
  # The linker keeps the first copy of an inline function that it meets. So the optimized library goes first.
  foreach(program unit_tests voltadd_cli)
    target_link_options(${program} PRIVATE "LINKER:--whole-archive,$<TARGET_FILE:voltadd>,--no-whole-archive")
  endforeach()
  target_compile_options(voltadd_tools PRIVATE ${coverage})
  add_executable(fuzz_parsers fuzz/parsers.cpp)
  target_link_options(fuzz_parsers PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_parsers PRIVATE voltadd_tools)
  foreach(parser quantity trace spice spef liberty yaml datapath netlist)
    set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus/${parser})
    file(MAKE_DIRECTORY ${corpus})
    set(seeds ${CMAKE_CURRENT_SOURCE_DIR}/data)
    set(runs 10000)
    if(parser STREQUAL trace OR parser STREQUAL spice)
      string(APPEND seeds /$<IF:$<STREQUAL:${parser},trace>,operands,pdk>)
      set(runs 30000)
    elseif(parser STREQUAL datapath OR parser STREQUAL netlist)
      string(APPEND seeds /${parser}s)
    elseif(parser STREQUAL spef)
      string(APPEND seeds /spef)
    endif()
    add_test(NAME fuzz_${parser} COMMAND fuzz_parsers -seed=1 -runs=${runs} -max_len=3000 ${corpus} ${seeds})
    set_tests_properties(fuzz_${parser} PROPERTIES LABELS fuzz ENVIRONMENT VOLTADD_FUZZ=${parser})
  endforeach()
endif()
