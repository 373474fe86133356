cmake_minimum_required(VERSION 3.20)

# FindHDF5 and FindMPI compile C programs.
project(
  rpswave
  VERSION 1.3.0
  DESCRIPTION "Exact MPI ensembles of the spatial Rock-Paper-Scissors model with mutation"
  LANGUAGES C CXX)

option(RPSWAVE_TESTS "Build the tests and the benchmark" OFF)
option(RPSWAVE_XBYAK "Generate the loop of the engine circuit, if Xbyak is found" ON)
option(RPSWAVE_WERROR "Treat compiler warnings as errors" OFF)
option(RPSWAVE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

add_subdirectory(src)

if(RPSWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Install.cmake)
