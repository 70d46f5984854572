cmake_minimum_required(VERSION 3.16)
project(flowrestore_examples C CXX)

find_package(flowrestore 0.1 REQUIRED)

add_executable(denoise denoise.c)
target_link_libraries(denoise PRIVATE flowrestore::flowrestore)

add_executable(inpaint inpaint.cpp)
target_compile_features(inpaint PRIVATE cxx_std_17)
target_link_libraries(inpaint PRIVATE flowrestore::flowrestore)
