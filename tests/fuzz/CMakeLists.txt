# Without GBOMLC_FUZZ these are never built, but linters learn their flags.
foreach(name model data framing)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp)
endforeach()
target_link_libraries(fuzz_model PRIVATE gboml_expand)
target_link_libraries(fuzz_data PRIVATE gboml_source)
target_link_libraries(fuzz_framing PRIVATE gboml_source)
target_sources(fuzz_framing PRIVATE ../../lsp/transport/framing.cpp ../../lsp/transport/json.cpp ../../lsp/transport/uris.cpp)
