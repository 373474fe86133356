# What all our targets are compiled with, and the function that makes a layer of src/.

add_library(rpswave_options INTERFACE)
target_include_directories(rpswave_options INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(rpswave_options INTERFACE Boost::headers fmt::fmt)
# Fused multiply-adds would make results depend on the compiler's target.
target_compile_options(
  rpswave_options INTERFACE -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                            $<$<BOOL:${RPSWAVE_WERROR}>:-Werror>)

if(RPSWAVE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(rpswave_options INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_compile_definitions(rpswave_options INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(rpswave_options INTERFACE ${sanitizers})
endif()

# Most of a file's compile time is its headers, so a layer is compiled as one unit.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile each target as one translation unit")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

function(rpswave_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${name}/*.cpp)
  add_library(rpswave_${name} STATIC ${sources})
  target_include_directories(rpswave_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(rpswave_${name} PUBLIC rpswave_options ${ARGN})
endfunction()
