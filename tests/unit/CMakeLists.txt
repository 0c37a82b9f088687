# Without GoogleTest and RapidCheck, gbomlc still builds.
find_package(GTest QUIET)
find_library(RAPIDCHECK_LIBRARY rapidcheck)
if(NOT GTest_FOUND OR NOT RAPIDCHECK_LIBRARY OR CMAKE_CROSSCOMPILING OR SKBUILD)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(unit_tests ${sources})
# Optimising the test frameworks' templates takes longer than running the tests.
target_compile_options(unit_tests PRIVATE -O0)
target_link_libraries(unit_tests PRIVATE gboml_lsp GTest::gtest ${RAPIDCHECK_LIBRARY})
