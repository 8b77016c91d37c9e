cmake_minimum_required(VERSION 3.26)
project(wordorder C)

option(WORDORDER_CHECKED "Build the C tests, and treat warnings as errors" OFF)
option(WORDORDER_SANITIZED "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
find_package(Threads REQUIRED)
# This version added crc32_z.
set(oldest_zlib 1.2.9)
find_package(ZLIB ${oldest_zlib})
if(NOT ZLIB_FOUND)
  message(FATAL_ERROR "zlib ${oldest_zlib} or later is needed, with its headers; "
                      "install zlib1g-dev (Debian) or zlib-devel")
endif()

if(WORDORDER_CHECKED)
  set(CMAKE_COMPILE_WARNING_AS_ERROR ON)
endif()
if(WORDORDER_SANITIZED)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(-g -O1 ${sanitizers})
  add_link_options(${sanitizers})
endif()
# Fused multiply-adds round differently, and every processor must give the same orders.
add_compile_options(-ffp-contract=off -fno-math-errno)
set(warnings -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla)

file(GLOB sources CONFIGURE_DEPENDS csrc/*/*.c csrc/*/*/*.c plugin/*.c)
file(GLOB headers CONFIGURE_DEPENDS csrc/*/*.h csrc/*/*/*.h plugin/*.h)
add_library(kernels OBJECT ${sources})
target_include_directories(kernels PUBLIC csrc csrc/include .)
target_compile_options(kernels PRIVATE ${warnings})
target_link_libraries(kernels PUBLIC ZLIB::ZLIB Threads::Threads m)

if(WORDORDER_CHECKED)
  # One file that includes every header fails to compile if two of them define the same name.
  list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n" OUTPUT_VARIABLE includes)
  list(JOIN includes "" includes)
  file(CONFIGURE OUTPUT all_headers.c CONTENT "${includes}")
  add_library(all_headers OBJECT ${PROJECT_BINARY_DIR}/all_headers.c)
  target_link_libraries(all_headers kernels)

  enable_testing()
  file(GLOB tests CONFIGURE_DEPENDS tests/c/test_*.c tests/c/fuzz_*.c)
  foreach(source ${tests})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_compile_options(${name} PRIVATE ${warnings})
    target_link_libraries(${name} kernels)
    add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endforeach()
endif()

add_library(shared SHARED)
add_library(static STATIC)
target_link_libraries(shared PRIVATE kernels)
target_link_libraries(static PRIVATE kernels)
set_target_properties(shared static PROPERTIES OUTPUT_NAME wordorder)

# This is the Java library's native half. It builds without a JDK.
add_library(wordorder_jni MODULE plugin/java/src/main/c/native.c)
target_compile_options(wordorder_jni PRIVATE ${warnings} -Wno-missing-prototypes -Wno-unused-parameter)
target_link_libraries(wordorder_jni PRIVATE kernels)

# The rest is the Python package.
if(NOT SKBUILD)
  return()
endif()

# The extension holds its own copy of the kernels, since it also calls those that the library hides.
find_package(Python REQUIRED COMPONENTS Interpreter Development.SABIModule)
add_custom_command(
  OUTPUT _kernels.c
  COMMAND Python::Interpreter ${PROJECT_SOURCE_DIR}/cffi_build/generate.py _kernels.c
  DEPENDS cffi_build/generate.py ${headers})
Python_add_library(_kernels MODULE USE_SABI 3.10 WITH_SOABI _kernels.c)
target_compile_options(_kernels PRIVATE -O1)
target_link_libraries(_kernels PRIVATE kernels)

install(TARGETS _kernels DESTINATION wordorder)
install(TARGETS shared static DESTINATION wordorder/lib)
install(FILES csrc/include/wordorder.h DESTINATION wordorder/include)
install(DIRECTORY plugin/moses/ DESTINATION wordorder/moses_adapter)
install(DIRECTORY plugin/moses2/ DESTINATION wordorder/moses2_adapter)
install(DIRECTORY plugin/java/src/main/java/ DESTINATION wordorder/java_library)
install(TARGETS wordorder_jni DESTINATION wordorder/java_library/org/wordorder)
install(DIRECTORY plugin/joshua/src/main/java/ DESTINATION wordorder/joshua_adapter)
