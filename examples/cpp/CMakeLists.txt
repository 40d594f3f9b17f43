# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.20)
project(soft_bits LANGUAGES C CXX)
find_package(gnuradio-postofdm 1.0 REQUIRED)
add_executable(soft_bits soft_bits.cc)
target_link_libraries(soft_bits PRIVATE gnuradio::gnuradio-postofdm)
