# Unit tests; the tests of the executable are the pytest files beside this one.
add_subdirectory(fuzz)
