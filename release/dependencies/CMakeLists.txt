# Builds what gbomlc links as static libraries for one target, from Debian's source packages, which lie in SOURCES
# under their names. Their own build scripts are passed over: they are slow, and most cannot cross-compile.
cmake_minimum_required(VERSION 3.22)
project(gbomlc_dependencies LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 14)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_INSTALL_LIBDIR lib)
add_compile_options(-O2 -g0 -w -fsigned-char -ffunction-sections -fdata-sections)
add_compile_definitions(NDEBUG)

function(install_package_file name flags libraries)
  file(WRITE ${PROJECT_BINARY_DIR}/${name}.pc
       "Name: ${name}\nDescription: ${name}\nVersion: 0\nCflags: -I${CMAKE_INSTALL_PREFIX}/${flags}\n"
       "Libs: -L${CMAKE_INSTALL_PREFIX}/lib ${libraries}\n")
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION lib/pkgconfig)
endfunction()

# Cbc and the four libraries below it, as one. What their configure scripts would find is stated here.
file(GLOB coin_folders ${SOURCES}/coinutils/CoinUtils/src ${SOURCES}/coinor-osi/Osi/src/Osi ${SOURCES}/clp/Clp/src
     ${SOURCES}/clp/Clp/src/OsiClp ${SOURCES}/coinor-cgl/Cgl/src ${SOURCES}/coinor-cgl/Cgl/src/Cgl*[a-z2I]
     ${SOURCES}/coinor-cgl/Cgl/src/CglLandP ${SOURCES}/coinor-cbc/Cbc/src)
list(FILTER coin_folders EXCLUDE REGEX "\\.[a-z]+$")
list(TRANSFORM coin_folders APPEND /*.cpp OUTPUT_VARIABLE patterns)
file(GLOB coin_sources ${patterns})
list(FILTER coin_sources EXCLUDE REGEX
     "/(Abc[A-Za-z]*|CoinAbc[A-Za-z0-9]*|ClpCholesky(Mumps|Taucs|Ufl|Wssmp|WssmpKKT|Pardiso)|ClpMain|ClpSolver|CbcOrClpParam|My[A-Za-z]*Handler|Clp_ampl)\\.cpp$")
list(FILTER coin_sources EXCLUDE REGEX
     "/(CbcBranchBase|CbcGen(BaB|Cbc|Ctl|Mes|Osi|Par|Sol|eric)[A-Za-z]*|CbcParam|CoinSolve|[A-Za-z0-9]*Test|C[a-z]+_C_Interface)\\.cpp$")
add_library(Cbc STATIC ${coin_sources})
file(GLOB public_configuration /usr/include/coin/*Config.h)
set(configuration "")
foreach(header IN LISTS public_configuration)
  file(READ ${header} text)
  string(APPEND configuration "${text}\n")
endforeach()
foreach(name HAVE_CFLOAT HAVE_CMATH HAVE_UNISTD_H HAVE_STDINT_H COIN_HAS_CLP COIN_HAS_CGL COIN_HAS_OSI COIN_HAS_COINUTILS)
  string(APPEND configuration "#define ${name} 1\n")
endforeach()
string(APPEND configuration "#define COIN_C_FINITE std::isfinite\n#define COIN_C_ISNAN std::isnan\n")
foreach(name config config_coinutils config_osi config_clp config_cgl config_cbc)
  file(CONFIGURE OUTPUT coin/${name}.h CONTENT "${configuration}")
endforeach()
target_include_directories(Cbc PRIVATE ${PROJECT_BINARY_DIR}/coin ${coin_folders})
target_compile_definitions(Cbc PRIVATE HAVE_CONFIG_H COINUTILS_BUILD OSI_BUILD CLP_BUILD CGL_BUILD CBC_BUILD)
set(cbc_sources ${coin_sources})
list(FILTER cbc_sources INCLUDE REGEX "/Cbc/src/")
set_source_files_properties(${cbc_sources} PROPERTIES COMPILE_DEFINITIONS "COIN_HAS_CBC;CBC_THREAD;COIN_NO_CLP_MESSAGE;USE_CBCCONFIG")
install(TARGETS Cbc)
install(DIRECTORY /usr/include/coin DESTINATION include)
install_package_file(cbc include/coin -lCbc)

add_library(tree-sitter STATIC ${SOURCES}/tree-sitter/lib/src/lib.c)
target_include_directories(tree-sitter PRIVATE ${SOURCES}/tree-sitter/lib/src ${SOURCES}/tree-sitter/lib/include)
install(TARGETS tree-sitter)
install(FILES ${SOURCES}/tree-sitter/lib/include/tree_sitter/api.h DESTINATION include/tree_sitter)
install_package_file(tree-sitter include -ltree-sitter)

set(suitesparse ${SOURCES}/suitesparse)
file(GLOB camd_sources ${suitesparse}/CAMD/Source/*.c)
add_library(camd STATIC ${camd_sources})
add_library(suitesparseconfig STATIC ${suitesparse}/SuiteSparse_config/SuiteSparse_config.c)
target_include_directories(camd PRIVATE ${suitesparse}/CAMD/Include ${suitesparse}/SuiteSparse_config)
target_compile_definitions(suitesparseconfig PRIVATE NTIMER)
install(TARGETS camd suitesparseconfig)
install(FILES ${suitesparse}/CAMD/Include/camd.h ${suitesparse}/SuiteSparse_config/SuiteSparse_config.h
        DESTINATION include/suitesparse)

set(metis ${SOURCES}/metis)
file(GLOB metis_sources ${metis}/libmetis/*.c)
foreach(name blas error mcore memory random sort timers util)
  list(APPEND metis_sources ${metis}/GKlib/${name}.c)
endforeach()
add_library(metis STATIC ${metis_sources})
target_include_directories(metis PRIVATE ${metis}/include ${metis}/libmetis ${metis}/GKlib)
target_compile_options(metis PRIVATE -fno-strict-aliasing)
if(WIN32)
  # GKlib asks for these only on the way to a timer that gbomlc never starts.
  file(CONFIGURE OUTPUT metis/sys/resource.h CONTENT
       "#include <sys/time.h>\nstruct rusage { struct timeval ru_utime, ru_stime; };\n#define getrusage(who, usage) memset(usage, 0, sizeof *(usage))\n")
  target_include_directories(metis PRIVATE ${PROJECT_BINARY_DIR}/metis)
  target_compile_definitions(metis PRIVATE USE_GKREGEX)
  file(READ ${metis}/GKlib/gk_getopt.h text)
  string(REGEX REPLACE " __arg([cv])" " arg\\1" text "${text}")
  string(REGEX REPLACE "\\*__argv" "*argv" text "${text}")
  file(CONFIGURE OUTPUT metis/gk_getopt.h CONTENT "${text}")
  target_include_directories(metis BEFORE PRIVATE ${PROJECT_BINARY_DIR}/metis)
endif()
install(TARGETS metis)
install(FILES ${metis}/include/metis.h DESTINATION include)

set(FMT_INSTALL ON CACHE BOOL "")
add_subdirectory(${SOURCES}/fmtlib fmt)

# These consist of headers, which serve every target.
install(DIRECTORY /usr/include/nlohmann /usr/include/CLI /usr/include/utf8cpp /usr/include/eigen3 DESTINATION include)
install(FILES /usr/include/xxhash.h DESTINATION include)
install(DIRECTORY /usr/share/cmake/nlohmann_json DESTINATION share/cmake)
install(DIRECTORY /usr/share/eigen3 DESTINATION share)
