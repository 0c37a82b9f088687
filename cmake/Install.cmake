# What `cmake --install` and `pip install` give. release/ makes the portable packages out of the former.

if(SKBUILD)
  set(program_folder ${SKBUILD_SCRIPTS_DIR})
  set(data_root ${SKBUILD_DATA_DIR}/)
  install(TARGETS gbomlc_library LIBRARY DESTINATION gbomlc RUNTIME DESTINATION gbomlc)
else()
  set(program_folder bin)
  set(data_root "")
endif()

install(TARGETS gbomlc DESTINATION ${program_folder})
install(FILES LICENSE DESTINATION ${data_root}share/doc/gbomlc)
install(FILES editors/vscode/dist/views.notices.txt DESTINATION ${data_root}share/doc/gbomlc/notices OPTIONAL)
install(FILES docs/gboml.schema.json DESTINATION ${data_root}share/gbomlc OPTIONAL)
install(DIRECTORY editors/neovim editors/emacs editors/helix examples DESTINATION ${data_root}share/gbomlc)
install(DIRECTORY grammar/tree-sitter-gboml DESTINATION ${data_root}share/gbomlc
        REGEX "/(test|build|target|node_modules|__pycache__)$" EXCLUDE)
