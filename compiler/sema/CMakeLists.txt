gboml_layer(sema gboml_syntax)
# GCC takes the files of a unity build for headers, which may not use private types in members.
target_compile_options(gboml_sema PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
