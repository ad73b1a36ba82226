cmake_minimum_required(VERSION 3.18...3.31)
project(percoseries LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpu/*.cpp)
# NOMINSIZE: nanobind would otherwise compile the kernels for size. No -march flag belongs here:
# cpu/simd picks vector instructions at run time.
nanobind_add_module(_native NB_STATIC NOMINSIZE NOSTRIP ${sources})
target_compile_options(_native PRIVATE -Wall -Wextra -Wno-psabi)
install(TARGETS _native LIBRARY DESTINATION percoseries/cpu)
