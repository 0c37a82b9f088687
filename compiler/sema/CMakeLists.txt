gboml_layer(sema gboml_syntax)
