include(GoogleTest)

file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(rpswave_tests ${test_sources} random/fill.cpp)
set_source_files_properties(random/fill.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(rpswave_tests PRIVATE .)
target_compile_definitions(rpswave_tests PRIVATE RPSWAVE_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
target_compile_options(rpswave_tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(rpswave_tests PRIVATE rpswave_cli rpswave_cyclic GTest::gmock GTest::gtest_main)
gtest_discover_tests(rpswave_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)

file(GLOB timer_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tools/benchmark/*.cpp)
add_executable(rpswave_bench ${timer_sources})
target_link_libraries(rpswave_bench PRIVATE rpswave_cluster rpswave_cyclic)
target_include_directories(rpswave_bench PRIVATE .)

# Compiled here so that it stays in step with the parsers; tools/fuzz links it with libFuzzer.
add_library(rpswave_fuzz OBJECT fuzz/parsers_fuzz.cpp)
target_link_libraries(rpswave_fuzz PRIVATE rpswave_options)

# Libraries that the tests preload, to imitate a cluster.
foreach(shim fast_clock fatal_step network_disk no_locks synchronous_sends)
  add_library(${shim} MODULE shims/${shim}.c)
  set_target_properties(${shim} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
target_link_libraries(fatal_step PRIVATE ${CMAKE_DL_LIBS})
target_link_libraries(network_disk PRIVATE ${CMAKE_DL_LIBS})
target_link_libraries(synchronous_sends PRIVATE MPI::MPI_C)

add_executable(rpswave_trajectories portability/print_trajectories.cpp)
target_link_libraries(rpswave_trajectories PRIVATE rpswave_cyclic)
target_include_directories(rpswave_trajectories PRIVATE .)

add_executable(rpswave_toy extension/toys.cpp)
target_link_libraries(rpswave_toy PRIVATE rpswave_cli rpswave_cyclic)

add_executable(rpswave_two_species extension/two_species.cpp)
target_link_libraries(rpswave_two_species PRIVATE rpswave_cli)
