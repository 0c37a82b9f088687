# Runs at install time. Copies the shared libraries of `program` below `root`, with the notices of those and of `built_in`.

cmake_policy(VERSION 3.22)
if(NOT root)
  set(root ${CMAKE_INSTALL_PREFIX})
endif()
set(notices ${root}/share/doc/gbomlc/notices)

# The C and C++ runtimes stay the system's own: solvers that are loaded later may need a newer one than ours.
file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${program} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so")

set(originals ${built_in})
foreach(library IN LISTS libraries)
  file(REAL_PATH ${library} original)
  cmake_path(GET library FILENAME name)
  file(INSTALL ${original} DESTINATION ${root}/lib/gbomlc RENAME ${name} TYPE FILE USE_SOURCE_PERMISSIONS)
  list(APPEND originals ${original})
endforeach()

string(CONCAT index "This package contains unchanged parts of the Debian packages below. Their licences stand in this folder.\n"
                    "`apt-get source SOURCE=VERSION`, or https://snapshot.debian.org, gives their source code.\n\n")
foreach(original IN LISTS originals)
  # Some packages list their files under /lib, of which /usr/lib is the real path.
  string(REGEX REPLACE "^/usr" "*" pattern ${original})
  execute_process(COMMAND dpkg-query --search ${pattern} OUTPUT_VARIABLE owner RESULT_VARIABLE failed ERROR_QUIET)
  string(REGEX MATCH "^[^:,]+" package "${owner}")
  if(failed OR NOT EXISTS /usr/share/doc/${package}/copyright)
    message(WARNING "No licence notice was found for ${original}. Add it before passing this package on.")
    continue()
  endif()
  execute_process(COMMAND dpkg-query --show "--showformat=\${source:Package}=\${source:Version}" ${package}
                  OUTPUT_VARIABLE source)
  cmake_path(GET original FILENAME name)
  string(APPEND index "${name}: ${package}.txt, source ${source}\n")

  file(READ /usr/share/doc/${package}/copyright notice)
  file(WRITE $ENV{DESTDIR}${notices}/${package}.txt "${notice}")
  string(REGEX MATCHALL "/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]" licences "${notice}")
  foreach(licence IN LISTS licences)
    if(EXISTS ${licence})
      cmake_path(GET licence FILENAME name)
      file(READ ${licence} text)
      file(WRITE $ENV{DESTDIR}${notices}/common-licenses/${name} "${text}")
    endif()
  endforeach()
endforeach()
file(WRITE $ENV{DESTDIR}${notices}/README.txt "${index}")
