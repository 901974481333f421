cmake_minimum_required(VERSION 3.15)
project(callers C Fortran)
find_package(nag_s30 2 REQUIRED)
find_package(nag_s30 REQUIRED) # as a second part of a project might

add_executable(from_c ${EXAMPLES}/put_grid.c)
add_executable(from_fortran ${EXAMPLES}/put_grid.f90)
if(NOT CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  target_sources(from_fortran PRIVATE ${nag_s30_MODULE_SOURCES})
endif()
target_link_libraries(from_c nag_s30::nag_s30)
target_link_libraries(from_fortran nag_s30::nag_s30)

add_library(nag STATIC stand_in.f90 stand_in_s30.f90)
set_target_properties(nag PROPERTIES Fortran_MODULE_DIRECTORY nag_modules)
target_include_directories(nag INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/nag_modules)
add_executable(mixed mixed.f90)
set_target_properties(mixed PROPERTIES Fortran_MODULE_DIRECTORY mixed_modules)
target_link_libraries(mixed nag_s30::beside_nag nag)
