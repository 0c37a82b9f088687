gboml_layer(driver gboml_output)
