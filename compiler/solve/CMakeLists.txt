# Loading Cbc's shared libraries would cost every command 10 ms, so their archives are linked where there are any.
set(cbc_libraries "")
foreach(name IN LISTS CBC_LIBRARIES)
  if(name MATCHES "^(Cbc|Cgl|Clp|Osi|Coin)")
    find_library(${name}_ARCHIVE NAMES lib${name}.a ${name} HINTS ${CBC_LIBRARY_DIRS})
    list(APPEND cbc_libraries ${${name}_ARCHIVE})
  else()
    list(APPEND cbc_libraries ${name})
  endif()
endforeach()

gboml_layer(solve gboml_platform ${cbc_libraries} ${CAMD_LIBRARY} ${SUITESPARSE_CONFIG_LIBRARY})
target_include_directories(gboml_solve SYSTEM PRIVATE ${CBC_INCLUDE_DIRS} ${CAMD_INCLUDE_DIR})

file(GLOB numeric_sources ipm/*.cpp)
set_source_files_properties(${numeric_sources} PROPERTIES COMPILE_OPTIONS
                            "$<$<NOT:$<CONFIG:Debug>>:-O3>;-fopenmp-simd;-fno-math-errno;-fno-trapping-math")
