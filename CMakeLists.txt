cmake_minimum_required(VERSION 3.22)
project(gbomlc VERSION 0.2.0 LANGUAGES C CXX)

option(GBOMLC_UNITY "Compile each layer as one file: faster from scratch, slower after a small edit" ON)
option(GBOMLC_FUZZ "Build the fuzzers, with Clang and its sanitizers" OFF)
option(GBOMLC_SANITIZE "Build with assertions, AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(GBOMLC_STATIC "Link the libraries that release/dependencies builds, and the C++ runtime, into the programs" OFF)
option(GBOMLC_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# The layers go into the Python package's library too.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# -O3 is kept for the folders with numeric loops; elsewhere it only slows the build.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_C_COMPILER_LAUNCHER ${CCACHE})
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

include(cmake/Dependencies.cmake)

if(GBOMLC_SANITIZE)
  # Optimising instrumented code takes far longer than it saves.
  set(CMAKE_CXX_FLAGS_RELEASE "-O0 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
if(GBOMLC_STATIC)
  add_compile_options(-ffunction-sections -fdata-sections)
  add_link_options(-s $<IF:$<PLATFORM_ID:Darwin>,LINKER:-dead_strip,LINKER:--gc-sections> $<$<PLATFORM_ID:Windows>:-static>)
endif()
if(GBOMLC_FUZZ)
  add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=fuzzer,address,undefined)
endif()
include(cmake/Pages.cmake)

add_library(gboml_options INTERFACE)
target_include_directories(gboml_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(gboml_options INTERFACE -fsigned-char -Wall -Wextra -Wno-missing-field-initializers
                                               $<$<BOOL:${GBOMLC_WERROR}>:-Werror>)
# GCC 12 warns falsely about overlapping copies inside std::string.
target_compile_options(gboml_options INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# Fused multiply-adds would give a model another matrix, and a sweep other fingerprints, on ARM.
target_compile_options(gboml_options INTERFACE $<$<IN_LIST:${CMAKE_SYSTEM_PROCESSOR},aarch64$<SEMICOLON>arm64>:-ffp-contract=off>)
target_compile_definitions(gboml_options INTERFACE GBOMLC_VERSION="${PROJECT_VERSION}")
target_link_libraries(gboml_options INTERFACE fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)

# Makes the library gboml_NAME of all sources in the current folder, on top of the libraries that follow.
# `EXCLUDE SUBFOLDER` leaves one out.
function(gboml_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" EXCLUDE "")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/${name}/${layer_EXCLUDE}/")
  add_library(gboml_${name} STATIC ${sources})
  # Private names must therefore differ between the files of a layer.
  if(GBOMLC_UNITY AND NOT name STREQUAL solve)
    set_target_properties(gboml_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
  target_link_libraries(gboml_${name} PUBLIC gboml_options ${layer_UNPARSED_ARGUMENTS})
endfunction()

file(GLOB layers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} compiler/*/CMakeLists.txt)
foreach(layer IN LISTS layers)
  cmake_path(GET layer PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
add_subdirectory(lsp)
add_subdirectory(cli)
if(NOT GBOMLC_FUZZ)
  add_subdirectory(python)
endif()

include(cmake/Install.cmake)

add_subdirectory(tests/fuzz)
add_subdirectory(tests/unit)
