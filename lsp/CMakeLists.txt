gboml_layer(lsp gboml_output)
