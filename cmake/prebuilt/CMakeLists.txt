# Makes the wheel of an existing build instead of compiling again, so that both packages hold the executable that was
# tested. scripts/package points scikit-build-core here.
cmake_minimum_required(VERSION 3.22)
project(gbomlc_prebuilt LANGUAGES NONE)

add_custom_target(gbomlc)
foreach(component program bundle)
  install(CODE "execute_process(COMMAND \"${CMAKE_COMMAND}\" --install \"${GBOMLC_BUILD}\" --prefix \"${SKBUILD_DATA_DIR}\"
                                        --component ${component} --strip COMMAND_ERROR_IS_FATAL ANY)"
          COMPONENT ${component})
endforeach()
install(CODE "file(RENAME \"${SKBUILD_DATA_DIR}/bin/gbomlc\" \"${SKBUILD_SCRIPTS_DIR}/gbomlc\")" COMPONENT program)
