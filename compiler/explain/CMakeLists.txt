gboml_layer(explain gboml_expand gboml_solve)
