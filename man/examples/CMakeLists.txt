# Builds hazard.cpp. If maintopt is not in a standard place, add -DCMAKE_PREFIX_PATH=its-prefix.
cmake_minimum_required(VERSION 3.13)
project(hazard LANGUAGES CXX)

find_package(PkgConfig REQUIRED)
pkg_check_modules(maintopt REQUIRED IMPORTED_TARGET maintopt>=1.0)

add_executable(hazard hazard.cpp)
target_compile_features(hazard PRIVATE cxx_std_17)
target_link_libraries(hazard PRIVATE PkgConfig::maintopt)
