gboml_layer(platform ${CMAKE_DL_LIBS})
