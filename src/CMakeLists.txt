set(version_source ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(
  rpswave_version
  COMMAND ${CMAKE_COMMAND} -Dsource_dir=${PROJECT_SOURCE_DIR} -Dversion=${PROJECT_VERSION}
          -Doutput=${version_source} -P ${PROJECT_SOURCE_DIR}/cmake/Version.cmake
  BYPRODUCTS ${version_source}
  VERBATIM)
add_library(rpswave_support STATIC ${version_source})
target_link_libraries(rpswave_support PUBLIC rpswave_options)
add_dependencies(rpswave_support rpswave_version)

# Each layer uses only those before it. MPI and HDF5 begin at the store.
rpswave_layer(model)
rpswave_layer(random Random123::Random123 Highway::Highway)
rpswave_layer(stats Eigen3::Eigen Highway::Highway)
rpswave_layer(engine rpswave_model rpswave_random)
rpswave_layer(measure rpswave_model rpswave_random rpswave_stats FFTW::FFTW)
rpswave_layer(theory rpswave_measure Eigen3::Eigen)
rpswave_layer(config rpswave_engine rpswave_theory)
rpswave_layer(platform rpswave_config)
rpswave_layer(analysis rpswave_config)
rpswave_layer(find rpswave_analysis)
rpswave_layer(schedule rpswave_analysis)
rpswave_layer(store rpswave_schedule rpswave_platform rpswave_support ${rpswave_hdf5} MPI::MPI_CXX ZLIB::ZLIB
              Threads::Threads)
rpswave_layer(cluster rpswave_store FFTW_MPI::FFTW_MPI Boost::mpi Boost::serialization)
rpswave_layer(cli rpswave_cluster rpswave_find Boost::program_options nlohmann_json::nlohmann_json)
rpswave_layer(cyclic rpswave_analysis)

# These layers have no hot loops, and take most of the time to compile.
foreach(layer theory config platform analysis find store cluster cli)
  target_compile_options(rpswave_${layer} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

if(Xbyak_FOUND)
  target_link_libraries(rpswave_engine PRIVATE Xbyak::Xbyak)
  target_compile_definitions(rpswave_engine PRIVATE RPSWAVE_HAS_XBYAK)
endif()

target_compile_definitions(rpswave_random PUBLIC HWY_WANT_AVX3_DL)
# Highway compiles these once for each instruction set, by including them again. The generator keeps
# the macros of Xbyak to itself.
set_source_files_properties(
  random/instruction_set.cpp random/pack_words.cpp engine/lanes/lane_steps.cpp
  engine/pairs/attempt_loop.cpp engine/pairs/slot_layout.cpp
  engine/circuit/generator.cpp engine/circuit/step_draws.cpp engine/circuit/plane_loops.cpp
  engine/bits/bit_steps.cpp engine/bits/bit_counts.cpp stats/means_buffer.cpp
  measure/vector_loops.cpp cyclic/modes/mode_probe.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(RELATIVE_PATH python_from_bindir ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/rpswave/python)
target_compile_definitions(rpswave_cli PRIVATE RPSWAVE_PYTHON_FROM_BINDIR="${python_from_bindir}")

add_executable(rpswave program/main.cpp)
target_link_libraries(rpswave PRIVATE rpswave_cli rpswave_cyclic)
# Libraries that came from environment modules are then found without the modules.
set_target_properties(rpswave PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

# A copy beside the executable lets a build folder plot, with or without the sources.
file(GLOB_RECURSE python_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/tools
     ${PROJECT_SOURCE_DIR}/tools/rpswave_plot/*.py)
foreach(python_file ${python_files})
  configure_file(${PROJECT_SOURCE_DIR}/tools/${python_file}
                 ${PROJECT_BINARY_DIR}/python/${python_file} COPYONLY)
endforeach()
