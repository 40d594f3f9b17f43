# SPDX-License-Identifier: GPL-3.0-or-later
# find_package(gnuradio-postofdm) gives the target gnuradio::gnuradio-postofdm.
include(CMakeFindDependencyMacro)
find_dependency(Gnuradio 3.10 COMPONENTS blocks fft filter analog digital)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-postofdmTargets.cmake)
