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

find_path(EIGEN_INCLUDE_DIR Eigen/Core PATH_SUFFIXES eigen3)
find_path(METIS_INCLUDE_DIR metis.h)
find_library(METIS_LIBRARY NAMES libmetis.a metis)
if(NOT EIGEN_INCLUDE_DIR OR NOT METIS_INCLUDE_DIR OR NOT METIS_LIBRARY)
  message(FATAL_ERROR "Missing packages. On Debian or Ubuntu, run:\n  sudo apt-get install libeigen3-dev libmetis-dev")
endif()

gboml_layer(solve gboml_platform ${cbc_libraries} ${METIS_LIBRARY})
# Debian's archives of SuiteSparse cannot go into a shared library.
find_library(CAMD_SHARED_LIBRARY camd)
find_library(SUITESPARSE_CONFIG_SHARED_LIBRARY suitesparseconfig)
set(into_shared $<STREQUAL:$<TARGET_PROPERTY:TYPE>,SHARED_LIBRARY>)
target_link_libraries(gboml_solve INTERFACE $<IF:${into_shared},${CAMD_SHARED_LIBRARY},${CAMD_LIBRARY}>
                      $<IF:${into_shared},${SUITESPARSE_CONFIG_SHARED_LIBRARY},${SUITESPARSE_CONFIG_LIBRARY}>)
target_include_directories(gboml_solve SYSTEM PRIVATE ${CBC_INCLUDE_DIRS} ${CAMD_INCLUDE_DIR} ${EIGEN_INCLUDE_DIR}
                                                      ${METIS_INCLUDE_DIR})

file(GLOB numeric_sources CONFIGURE_DEPENDS factor/*.cpp ipm/*.cpp)
set_source_files_properties(${numeric_sources} PROPERTIES COMPILE_OPTIONS
                            "$<$<NOT:$<OR:$<CONFIG:Debug>,$<BOOL:${GBOMLC_SANITIZE}>>>:-O3>;-fopenmp-simd;-fno-math-errno;-fno-trapping-math")
set_property(SOURCE factor/precise_ldl.cpp APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)

# The file is empty for other processors. It is optimised unless sanitized, so that it leaves no AVX2 copy of a standard
# inline function for the linker to pick.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set_property(SOURCE factor/kernels_avx2.cpp APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  if(NOT GBOMLC_SANITIZE)
    set_property(SOURCE factor/kernels_avx2.cpp APPEND PROPERTY COMPILE_OPTIONS -O3)
  endif()
  # GCC on Windows does not align the stack for the wide registers that it spills.
  if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    set_property(SOURCE factor/kernels_avx2.cpp APPEND PROPERTY COMPILE_OPTIONS -Wa,-muse-unaligned-vector-move)
  endif()
endif()
