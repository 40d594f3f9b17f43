# SPDX-License-Identifier: GPL-3.0-or-later

# Bindings built with any other pybind11 than GNU Radio's fail at import with "unknown base type".
find_program(GNURADIO_CONFIG_INFO gnuradio-config-info REQUIRED)
execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind
  OUTPUT_VARIABLE gnuradio_pybind11_version OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND_ERROR_IS_FATAL ANY)
find_package(pybind11 ${gnuradio_pybind11_version} EXACT REQUIRED)

add_subdirectory(postofdm)
