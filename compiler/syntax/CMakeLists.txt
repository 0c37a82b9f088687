set(grammar ${PROJECT_SOURCE_DIR}/grammar/tree-sitter-gboml/src)
add_library(gboml_grammar STATIC ${grammar}/parser.c)
target_include_directories(gboml_grammar SYSTEM PUBLIC ${grammar})

gboml_layer(syntax gboml_source gboml_grammar PkgConfig::TREE_SITTER)
