# Two components. `program` is what `cmake --install` gives. `bundle` adds the shared libraries and their notices,
# for the wheel and the VS Code extension, which must run where those libraries are not installed.

if(SKBUILD)
  set(program_folder ${SKBUILD_SCRIPTS_DIR})
  set(data_root ${SKBUILD_DATA_DIR}/)
else()
  set(program_folder bin)
  set(data_root "")
endif()

# RPATH, unlike RUNPATH, also holds for the libraries' own libraries, so none of them needs patching.
set_target_properties(gbomlc PROPERTIES INSTALL_RPATH "$ORIGIN/../lib/gbomlc")
target_link_options(gbomlc PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--disable-new-dtags>)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
install(TARGETS gbomlc DESTINATION ${program_folder})
install(FILES LICENSE DESTINATION ${data_root}share/doc/gbomlc)
install(FILES editors/vscode/dist/views.notices.txt DESTINATION ${data_root}share/doc/gbomlc/notices OPTIONAL)
install(FILES docs/gboml.schema.json DESTINATION ${data_root}share/gbomlc OPTIONAL)
install(DIRECTORY editors/neovim editors/emacs editors/helix examples DESTINATION ${data_root}share/gbomlc)
install(DIRECTORY grammar/tree-sitter-gboml DESTINATION ${data_root}share/gbomlc PATTERN test EXCLUDE)

# Header-only and static libraries are part of the executable, so they need notices too.
find_path(JSON_INCLUDE_DIR nlohmann/json.hpp)
install(CODE "
  set(program \"$<TARGET_FILE:gbomlc>\")
  set(built_in \"${JSON_INCLUDE_DIR}/nlohmann/json.hpp;${CLI11_INCLUDE_DIR}/CLI/CLI.hpp\"
               \"${XXHASH_INCLUDE_DIR}/xxhash.h;${UTFCPP_INCLUDE_DIR}/utf8.h\"
               \"${Cbc_ARCHIVE};${Cgl_ARCHIVE};${Clp_ARCHIVE};${Osi_ARCHIVE};${CoinUtils_ARCHIVE};${CAMD_LIBRARY}\")
  set(root \"${data_root}\")
  include(\"${CMAKE_CURRENT_LIST_DIR}/Bundle.cmake\")"
  COMPONENT bundle EXCLUDE_FROM_ALL)
