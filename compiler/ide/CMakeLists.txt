gboml_layer(ide gboml_driver)
