# The grammar alone, as a C library. gbomlc compiles src/parser.c itself.
cmake_minimum_required(VERSION 3.13)
project(tree-sitter-gboml VERSION 0.1.0 DESCRIPTION "GBOML grammar for tree-sitter" LANGUAGES C)
include(GNUInstallDirs)

option(BUILD_SHARED_LIBS "Build a shared library" ON)
add_library(tree-sitter-gboml src/parser.c)
target_include_directories(tree-sitter-gboml PRIVATE src INTERFACE bindings/c)
configure_file(bindings/c/tree-sitter-gboml.pc.in tree-sitter-gboml.pc @ONLY)

install(TARGETS tree-sitter-gboml)
install(DIRECTORY bindings/c/tree_sitter TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/tree-sitter-gboml.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY queries/ DESTINATION ${CMAKE_INSTALL_DATADIR}/tree-sitter/queries/gboml)
