gboml_layer(expand gboml_sema)
target_compile_options(gboml_expand PRIVATE $<$<CONFIG:Release>:-O3>)
