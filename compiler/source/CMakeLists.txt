gboml_layer(source gboml_platform)
target_include_directories(gboml_source SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR} ${UTFCPP_INCLUDE_DIR})
