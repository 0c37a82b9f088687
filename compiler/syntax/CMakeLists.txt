set(grammar ${PROJECT_SOURCE_DIR}/grammar/tree-sitter-gboml/src)
add_library(gboml_grammar STATIC ${grammar}/parser.c)
target_include_directories(gboml_grammar SYSTEM PUBLIC ${grammar})

gboml_layer(syntax gboml_source gboml_grammar PkgConfig::TREE_SITTER)
# GCC takes the files of a unity build for headers, which may not use private types in members.
target_compile_options(gboml_syntax PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
# The generated parser's header and the runtime's cannot meet.
set_source_files_properties(parse_table.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
