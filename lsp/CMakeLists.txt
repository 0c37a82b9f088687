gboml_layer(lsp gboml_ide)
set_source_files_properties(transport/json.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
