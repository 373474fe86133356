# Finds the libraries, and says for each one that is missing how to get it.

function(rpswave_require found what package module variable)
  if(NOT ${found})
    message(
      SEND_ERROR
        "rpswave needs ${what}, and it was not found.\n"
        "  On Debian or Ubuntu: apt install ${package}\n"
        "  On a cluster: module load ${module}\n"
        "  If it is installed elsewhere: cmake -D${variable}=PATH\n"
        ${ARGN})
    set(rpswave_incomplete TRUE PARENT_SCOPE)
  endif()
endfunction()

# For libraries that have no CMake package of their own. NAME_ROOT points to an installation.
function(rpswave_find name header library)
  set(hints ${${name}_ROOT} $ENV{${name}_ROOT} ${ARGN})
  # What an earlier run found must not outlast a new NAME_ROOT.
  if(DEFINED ${name}_HINTS AND NOT "${${name}_HINTS}" STREQUAL "${hints}")
    unset(${name}_INCLUDE_DIR CACHE)
    unset(${name}_LIBRARY CACHE)
  endif()
  set(${name}_HINTS "${hints}" CACHE INTERNAL "")
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${hints} PATH_SUFFIXES include NO_DEFAULT_PATH)
  find_path(${name}_INCLUDE_DIR ${header})
  if(library)
    find_library(${name}_LIBRARY ${library} HINTS ${hints} PATH_SUFFIXES lib lib64 NO_DEFAULT_PATH)
    find_library(${name}_LIBRARY ${library})
  endif()
  # CMake never names /usr/include to a compiler, and conda's compilers do not look there.
  if(${name}_INCLUDE_DIR)
    set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/${name}.cpp)
    file(WRITE ${probe} "#if !__has_include(<${header}>)\n#error\n#endif\n")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    try_compile(visible ${PROJECT_BINARY_DIR}/CMakeFiles/probe ${probe}
                CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${${name}_INCLUDE_DIR}")
    if(NOT visible)
      message(WARNING "This compiler does not search ${${name}_INCLUDE_DIR}, where ${header} is.")
      unset(${name}_INCLUDE_DIR CACHE)
    endif()
  endif()
  if(${name}_INCLUDE_DIR AND (${name}_LIBRARY OR NOT library))
    add_library(${name}::${name} INTERFACE IMPORTED)
    target_include_directories(${name}::${name} INTERFACE ${${name}_INCLUDE_DIR})
    target_link_libraries(${name}::${name} INTERFACE ${${name}_LIBRARY})
    set(${name}_FOUND TRUE PARENT_SCOPE)
  endif()
endfunction()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS C CXX)
rpswave_require(MPI_FOUND "MPI" libopenmpi-dev OpenMPI MPI_HOME)

find_package(Boost 1.74 CONFIG QUIET COMPONENTS program_options serialization)
rpswave_require(Boost_FOUND "Boost 1.74 or later with Program_options and Serialization"
                "libboost-program-options-dev libboost-serialization-dev" Boost Boost_ROOT)

# A package of its own, because module systems often install it apart from the rest of Boost.
find_package(boost_mpi CONFIG QUIET HINTS ${Boost_DIR}/..)
rpswave_require(boost_mpi_FOUND "Boost.MPI" libboost-mpi-dev Boost.MPI boost_mpi_ROOT)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10 QUIET COMPONENTS C HL)
set(rpswave_hdf5 hdf5::hdf5_hl hdf5::hdf5)
# FindHDF5 can miss the high-level library of an HDF5 that was built with CMake.
if(NOT HDF5_FOUND)
  find_package(HDF5 CONFIG QUIET COMPONENTS C HL shared)
  set(rpswave_hdf5 hdf5_hl-shared hdf5-shared)
  set(HDF5_IS_PARALLEL ${HDF5_ENABLE_PARALLEL})
endif()
rpswave_require(HDF5_FOUND "parallel HDF5" libhdf5-openmpi-dev HDF5 HDF5_ROOT)
# HDF5 2.0 renamed the variable that FindHDF5 reads.
if(HDF5_FOUND AND NOT HDF5_PROVIDES_PARALLEL)
  rpswave_require(
    HDF5_IS_PARALLEL "parallel HDF5 (the one in ${HDF5_INCLUDE_DIRS} is serial; use a new build folder)"
    libhdf5-openmpi-dev "HDF5 (from an MPI toolchain such as gompi)" HDF5_ROOT)
endif()

rpswave_find(FFTW fftw3.h fftw3)
rpswave_require(FFTW_FOUND "FFTW 3" libfftw3-dev FFTW FFTW_ROOT)
rpswave_find(FFTW_MPI fftw3-mpi.h fftw3_mpi)
rpswave_require(FFTW_MPI_FOUND "FFTW-MPI" libfftw3-mpi-dev FFTW.MPI FFTW_MPI_ROOT)
rpswave_find(Random123 Random123/philox.h "" ${PROJECT_SOURCE_DIR}/random123)
rpswave_require(
  Random123_FOUND "Random123 (headers only)" librandom123-dev random123 Random123_ROOT
  "  Anywhere, in this checkout: git clone -b v1.14.0 https://github.com/DEShawResearch/random123\n")
rpswave_find(Highway hwy/highway.h hwy)
rpswave_require(Highway_FOUND "Highway 1.0.3 or later" libhwy-dev Highway Highway_ROOT)

find_package(fmt 9 CONFIG QUIET)
rpswave_require(fmt_FOUND "fmt 9 or later" libfmt-dev fmt fmt_ROOT)
find_package(nlohmann_json 3.9 CONFIG QUIET)
rpswave_require(nlohmann_json_FOUND "nlohmann-json 3.9 or later (headers only)" nlohmann-json3-dev
                nlohmann_json nlohmann_json_ROOT)
find_package(Eigen3 CONFIG QUIET)
rpswave_require(Eigen3_FOUND "Eigen 3.3 or later (headers only)" libeigen3-dev Eigen Eigen3_ROOT)
find_package(ZLIB QUIET)
rpswave_require(ZLIB_FOUND "zlib" zlib1g-dev zlib ZLIB_ROOT)
find_package(Threads REQUIRED)

if(RPSWAVE_XBYAK AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  rpswave_find(Xbyak xbyak/xbyak.h "")
  if(NOT Xbyak_FOUND)
    message(
      WARNING
        "Xbyak (headers only) was not found, so the engine circuit will interpret its loop. That "
        "gives the same results, but takes several times as long.\n"
        "  On Debian or Ubuntu: apt install libxbyak-dev\n"
        "  If it is installed elsewhere: cmake -DXbyak_ROOT=PATH\n")
  endif()
endif()

if(RPSWAVE_TESTS)
  find_package(GTest CONFIG QUIET)
  rpswave_require(GTest_FOUND "GoogleTest" "libgtest-dev libgmock-dev" googletest GTest_ROOT)
endif()

if(rpswave_incomplete)
  message(FATAL_ERROR "Libraries are missing; docs/install.md lists them all.")
endif()
