gboml_layer(project gboml_sema)
