gboml_layer(expand gboml_sema)
target_compile_options(gboml_expand PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${GBOMLC_SANITIZE}>>>:-O3>)
