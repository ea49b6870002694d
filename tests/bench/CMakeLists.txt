find_package(Pagmo REQUIRED)
find_library(BUDDY_LIBRARY bdd REQUIRED)

foreach(name engine optimizers trace)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE voltadd_tools)
endforeach()
target_link_libraries(bench_engine PRIVATE ${BUDDY_LIBRARY})
target_link_libraries(bench_optimizers PRIVATE Pagmo::pagmo NLopt::nlopt_cxx)
