# Embeds the HTML pages that editors/vscode/scripts/build makes. Without them gbomlc still builds, and says how to get
# them when asked for a report. Run as a script, this file turns the page `input` into the C++ literal `output`.

if(CMAKE_SCRIPT_MODE_FILE)
  set(page "")
  if(EXISTS "${input}")
    file(READ "${input}" page)
  endif()
  file(WRITE "${output}" "R\"GBOML_PAGE(${page})GBOML_PAGE\"\n")
  return()
endif()

function(gboml_embed_pages target)
  set(extension ${PROJECT_SOURCE_DIR}/editors/vscode)
  # pip builds from a fresh clone, where no set-up command has run.
  find_program(NPM npm)
  if(SKBUILD AND NPM)
    execute_process(COMMAND ${extension}/scripts/build RESULT_VARIABLE failed)
  endif()
  if(SKBUILD AND (NOT NPM OR failed))
    message(WARNING "HTML reports are left out: building them needs Node.js 20 or later, with npm.")
  endif()

  foreach(page report sweep)
    file(GLOB built CONFIGURE_DEPENDS ${extension}/dist/${page}.htm[l])
    set(literal ${CMAKE_CURRENT_BINARY_DIR}/${page}_page.inc)
    add_custom_command(OUTPUT ${literal}
                       COMMAND ${CMAKE_COMMAND} -Dinput=${built} -Doutput=${literal} -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
                       DEPENDS ${built} ${CMAKE_CURRENT_FUNCTION_LIST_FILE} VERBATIM)
    target_sources(${target} PRIVATE ${literal})
  endforeach()
  set_source_files_properties(views/page.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
