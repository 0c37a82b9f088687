file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
add_library(gbomlc_library SHARED ${sources})
set_target_properties(gbomlc_library PROPERTIES OUTPUT_NAME gbomlc PREFIX lib UNITY_BUILD ${GBOMLC_UNITY}
                                                LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(gbomlc_library PRIVATE gboml_driver)
# Solvers run in the executable, so the library needs none of theirs.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT GBOMLC_STATIC)
  target_link_options(gbomlc_library PRIVATE LINKER:--as-needed)
endif()
