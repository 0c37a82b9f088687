gboml_layer(cli gboml_lsp)
target_include_directories(gboml_cli SYSTEM PRIVATE ${CLI11_INCLUDE_DIR})
# Parsing flags takes no time, and optimising CLI11 takes a minute.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(gbomlc main.cpp)
target_link_libraries(gbomlc PRIVATE gboml_cli)
