gboml_layer(cli gboml_lsp)
target_include_directories(gboml_cli SYSTEM PRIVATE ${CLI11_INCLUDE_DIR})

add_executable(gbomlc main.cpp)
target_link_libraries(gbomlc PRIVATE gboml_cli)
if(WIN32)
  enable_language(RC)
  target_sources(gbomlc PRIVATE windows/gbomlc.rc)
  # The limits on nesting count on the stack that Linux gives.
  target_link_options(gbomlc PRIVATE LINKER:--stack,8388608)
endif()
