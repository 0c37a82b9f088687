gboml_layer(solve gboml_platform PkgConfig::CBC)
