cmake_minimum_required(VERSION 3.17)
project(consumer C CXX)

set(CMAKE_CXX_STANDARD 11)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)
# Warnings in abec's headers count too.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)

find_package(abec 1.0 REQUIRED)
find_package(Threads REQUIRED)

add_executable(cpp_shared consumer.cpp)
target_link_libraries(cpp_shared PRIVATE abec::abec Threads::Threads -fsanitize=leak)

add_executable(c_static consumer.c)
target_link_libraries(c_static PRIVATE abec::static)

abec_add_policies(policies SOURCES ward.abe:spring ward.abe:staff)
abec_add_policies(small SOURCES "one policy.abe" TARGET openabe-bits ENCODING prefix OUTPUT_DIRECTORY out
  LINT_OPTIONS --max-shares 2 COMPILE_OPTIONS --effort fast)
